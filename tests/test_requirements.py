"""What pyproject.toml asks pip for, and which Python `make newest` takes."""

import os
import subprocess
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from fsspnet.model.errors import install_command
from tests.support import ROOT


def extra(name):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    [requirement] = project["optional-dependencies"][name]
    return Requirement(requirement)


@pytest.mark.parametrize(
    ("system", "machine", "wanted"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True)],
)
def test_numba_is_asked_for_only_where_it_has_a_wheel(system, machine, wanted):
    platform = {"sys_platform": system, "platform_machine": machine}
    assert extra("fast").marker.evaluate(platform) == wanted


def test_mpi4py_is_new_enough_to_have_a_wheel():
    assert list(extra("mpi").specifier.filter(["4.0.3", "4.1.0"])) == ["4.1.0"]


@pytest.mark.parametrize("newest", ["pyenv/versions/mine/bin/python3", "bin/python3.99"])
def test_the_newest_python_that_starts_is_found(write, newest):
    scripts = {
        "pyenv/versions/old/bin/python3": 'echo 3.9.18 "$0"',
        "bin/python3.98": "exit 127",
        newest: 'echo 3.100.0 "$0"',
    }
    for name, line in scripts.items():
        write(name, f"#!/bin/sh\n{line}\n")
        Path(name).chmod(0o755)
    environment = {"PYENV_ROOT": "pyenv", "PATH": f"bin:{os.defpath}"}
    found = subprocess.check_output(ROOT / ".ci" / "newest-python", env=environment, text=True)
    assert found == f"{newest}\n"


def test_an_intel_mac_is_not_advised_an_extra_that_is_empty_there(monkeypatch):
    monkeypatch.setattr("sys.platform", "darwin")
    monkeypatch.setattr("platform.machine", lambda: "x86_64")
    assert install_command("fast").endswith(" --only-binary :all: numba")
    assert "numba" not in install_command("plot")
