"""Runs each page of the manual from top to bottom, in an empty folder.

A `console` block holds commands and what they print, with `...` for any text. A block whose first
line is a comment naming a file is saved as that file. Any other `python` block is run, and what it
prints must match its `# prints` comments. `sh` blocks install or need other machines.

A command must also exit as the page implies, so a page shows the verdict or the error of one that
fails.

Starting a process costs more than most commands do, so the pages in `WITHOUT_A_SHELL` run theirs in
this one. They can show only `fsspnet` commands, with no pipes and no warnings.
"""

import io
import os
import re
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from fsspnet.cli import invoke
from tests.support import ROOT, mostly_in_the_sweep

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNABLE = [
    page for page in PAGES if re.search("^```(console|python)", page.read_text("utf-8"), re.M)
]
FIRST_READ = [page for page in PAGES if page.stem in ("README", "tutorial", "automata", "python")]
WITHOUT_A_SHELL = ("tutorial", "automata")


def implied_status(shown):
    """From the error or the verdicts that begin the lines shown. A failure outranks `undecided`."""
    words = set(re.findall(r"^([\w-]+)(?: \(.*?\))?:", shown, re.MULTILINE))
    if "Error" in words:
        return 2
    if words & {"wrong-time", "misfired", "never-fired", "stuck"}:
        return 1
    return 3 if words & {"undecided", "aborted"} else 0


def in_a_shell(command):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command,
        shell=True,
        env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
    )
    return done.returncode, done.stdout


def in_this_process(command):
    program, *arguments = shlex.split(command)
    assert program == "fsspnet"
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(printed):
        return invoke(arguments), printed.getvalue()


def run_console(block, run):
    for exchange in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, _, shown = exchange.partition("\n")
        status, printed = run(command)
        report = f"$ {command}\n{printed}"
        pattern = ".*".join(map(re.escape, re.split(r"\s*\.\.\.\s*", shown.strip())))
        assert re.fullmatch(pattern, printed.strip(), re.DOTALL), report
        assert status == implied_status(shown), report


@pytest.mark.parametrize(
    "page", mostly_in_the_sweep(RUNNABLE, *FIRST_READ), ids=lambda page: page.name
)
def test_the_page_runs(page, capsys):
    names = {}
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file := re.match(r"# (\S+\.\w+)\n", block):
            Path(file[1]).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block, in_this_process if page.stem in WITHOUT_A_SHELL else in_a_shell)
        elif language == "python":
            exec(block, names)
            assert capsys.readouterr().out.splitlines() == re.findall(r"# prints (.*)", block)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_pages_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_map_of_the_paper_names_real_code_and_tests():
    references = re.findall(r"`([\w/]+\.py)::(\w+)`", (ROOT / "docs/paper.md").read_text("utf-8"))
    assert len(references) > 40
    for file, name in references:
        home = ROOT / ("tests" if file.startswith("test_") else "fsspnet") / "solutions"
        assert re.search(rf"^(def|class) {name}\b", (home / file).read_text("utf-8"), re.M), name
