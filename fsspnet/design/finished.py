"""A finished table: laying it out, verifying the very text that is to be saved, and saving it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from fsspnet.engines import cores
from fsspnet.files.scenario import Scenario
from fsspnet.files.text import write_whole
from fsspnet.model.errors import InputError, RunError
from fsspnet.model.network import Size
from fsspnet.plans.sweep import Sweep
from fsspnet.plans.variants import with_table_instead
from fsspnet.runs.sweep import run_sweep
from fsspnet.runs.verification import Verification, conclude
from fsspnet.tables.table import ROLES


def check_output(path: Path | None, *sources: Path) -> None:
    """Refuse, before any work is done, a file that cannot be written or that is being read."""
    if path is None:
        return
    try:
        if not path.parent.is_dir():
            raise InputError(f"there is no folder {path.parent} for {path.name}.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file that a table can replace. Choose another name.")
        if path.exists() and any(one.exists() and path.samefile(one) for one in sources):
            raise InputError(f"{path} is the file being read. Choose another name for the result.")
        trial = path.with_name(f".{path.name}.partial")
        trial.unlink(missing_ok=True)  # It may be a link.
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from error


def plain_lines(
    rules: Iterable[Sequence[str]], roles: Mapping[str, str], title: str
) -> Iterator[str]:
    """Yield the lines of a plain table, as `export` writes it, from rules of four symbols."""
    yield "# " + "".join(char if char.isprintable() else " " for char in title)
    yield from (f"# {role}: {roles[role]}" for role in ROLES)
    yield "# order: left, self, right"
    yield from map(" ".join, rules)


def text_of(lines: Iterable[str]) -> str:
    return "".join(line + "\n" for line in lines)


def verify_text(
    text: str, scenario: Scenario, sizes: Sequence[Size] | None, name: str = "result"
) -> Verification:
    """Return what `verify` says of a file with this text, on the scenario's network and time.

    The scenario's own table or automaton is set aside.
    """
    plain = with_table_instead(scenario, Path(name), text)
    sweep = Sweep(plain, sizes, force=True)
    return conclude(sweep, run_sweep(sweep, cores()), with_hint=False)


def deliver(
    text: str, scenario: Scenario, sizes: Sequence[Size] | None, path: Path | None
) -> Verification:
    """Verify a table that is believed to pass, and only then write it, if there is a path.

    Raise RunError if it does not pass.
    """
    check = verify_text(text, scenario, sizes, path.name if path else "result")
    if not check.ok:
        n = check.first_failure or check.undecided[0]
        raise RunError(f"the result does not pass `verify` at n = {n}, so it was not written.")
    if path is not None:
        write_whole(path, [text])
    return check
