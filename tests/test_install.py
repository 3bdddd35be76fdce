"""Real installs, each in a new environment outside the checkout."""

import json
import os
import subprocess
import sys
import venv
import zipfile

import pytest

import fsspnet
from fsspnet.model import fingerprint
from tests.support import ROOT

pytestmark = pytest.mark.install


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    dist = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "--outdir", dist, ROOT], check=True)
    [wheel], [sdist] = dist.glob("*.whl"), dist.glob("*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{ROOT.as_uri()}"}


def test_the_wheel_is_typed_and_holds_only_the_package(sources):
    names = zipfile.ZipFile(sources["wheel"]).namelist()
    assert "fsspnet/py.typed" in names
    assert all(name.startswith("fsspnet") for name in names)


def test_the_wheel_has_the_checkouts_fingerprint(sources, tmp_path, monkeypatch):
    checkout = fingerprint.own_code()
    zipfile.ZipFile(sources["wheel"]).extractall(tmp_path)
    monkeypatch.setattr(fingerprint, "_PACKAGE", tmp_path / "fsspnet")
    assert fingerprint.own_code.__wrapped__() == checkout


def installed(requirement, folder):
    """A function that runs the fsspnet of a new environment."""
    venv.create(folder, with_pip=True)
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([scripts / "pip", "install", "--quiet", requirement], check=True)

    def run(line, **variables):
        command = [scripts / "fsspnet", *line.split()]
        environment = os.environ | variables
        environment.pop("PYTHONPATH", None)
        return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=120)

    return run


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_with_extras(sources, source, tmp_path):
    address = sources[source].as_uri() if source == "wheel" else sources[source]
    address = address.replace("file:///", "file://localhost/")  # Older pips demand a host.
    run = installed(f"fsspnet[fast,plot,search] @ {address}", tmp_path / "env")
    assert json.loads(run("run -n 50 --engine memo --json").stdout)["fired_at"] == 2 * 50 - 1
    assert run("plot -o run.png").returncode == 0
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads(run("minimise --topology line --bits 1 --json").stdout)["states"] == 42


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_an_install_without_extras(sources, source, tmp_path):
    run = installed(sources[source], tmp_path / "env")
    assert fsspnet.__version__ in run("--version").stdout
    for line in ("run torus --json", "run torus --json --workers 2"):
        assert json.loads(run(line).stdout)["fired_at"] == 10
    assert run("verify --rules halving --sizes 2..50").returncode == 0
    assert run("verify --rules one-bit-line-19 --sizes 2..50").returncode == 0
    assert run("plot -o run.html").returncode == 0
    for extra, refused in [
        ("plot", run("plot -o run.png")),
        ("fast", run("run --engine memo")),
        ("fast", run("verify --sizes 1000000")),
        ("mpi", run("run", PMI_SIZE="2")),
        ("search", run("minimise --rules halving --seconds 1")),
    ]:
        assert (refused.returncode, f"pip install 'fsspnet[{extra}]'" in refused.stderr) == (
            2,
            True,
        )
