"""`fsspnet runs`, which lists the runs in a folder."""

from pathlib import Path
from typing import Any

import click

from fsspnet.cli.options import json_option
from fsspnet.cli.output import complain, say, say_json
from fsspnet.model.errors import InputError


@click.command()
@click.argument("folder", required=False, type=click.Path(path_type=Path))
@json_option
def runs(folder: Path | None, as_json: bool) -> None:
    """List the runs kept, with their verdicts.

    FOLDER is where they were kept. Default: ./runs. A run's number names it in other commands, as
    in `fsspnet logs 3`, or `fsspnet logs FOLDER/3`.
    """
    from fsspnet.files.run_numbers import DEFAULT_OUT
    from fsspnet.store.directory import list_runs
    from fsspnet.views.columns import COLUMNS, clip, table

    if folder and not folder.is_dir():
        raise InputError(f"there is no folder {folder}.")
    found = list(list_runs(folder or DEFAULT_OUT))
    if as_json:
        say_json(found)
    elif found:
        header = ["run", "verdict", "fired at", "network", "bits", "what ran"]
        say(clip(line, COLUMNS) for line in table(header, map(_row, found)))
    else:
        complain(f"There are no runs in {folder or DEFAULT_OUT}. Make one with `fsspnet run`.")


def _row(saved: dict[str, Any]) -> list[object]:
    from fsspnet.model.regions import counted
    from fsspnet.views.columns import clip
    from fsspnet.views.terminal import solution_text

    run_dir = Path(saved["run_dir"])
    name = clip(run_dir.name, 24) if saved["number"] is None else saved["number"]
    if saved["verdict"] is None:
        problem = saved["error"].removeprefix(str(run_dir)).lstrip("/\\ ")
        return [name, "unreadable", None, None, None, problem]
    scenario = saved["scenario"]
    network = f"{clip(str(scenario.get('topology')), 20)}, n = {scenario['n']}"
    what = solution_text(saved["solution"], saved["bits"])
    if isinstance(faults := scenario.get("faults"), list) and faults:
        what = f"[{faults[0] if len(faults) == 1 else counted(len(faults), 'fault')}] {what}"
    return [name, saved["verdict"], saved["fired_at"], network, saved["bits"], what]
