"""Run directories: making, finding, listing and opening them, with run.json and nodes.jsonl."""

import json
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import starmap
from pathlib import Path
from typing import Any, Final

from fsspnet.files.run_numbers import DEFAULT_OUT, is_number, numbered, run_numbered
from fsspnet.files.scenario import RUN_FILE as RUN_FILE
from fsspnet.files.sizes import parse_size
from fsspnet.files.text import read_text, write_whole
from fsspnet.files.topologies import NETWORK_FILE, TOPOLOGY_FILE, read_topology
from fsspnet.model.errors import InputError
from fsspnet.model.glossary import RunSource, SourceKind
from fsspnet.model.network import Network, plain_size
from fsspnet.model.records import NodeRecord, Strike, Traffic, WordChange
from fsspnet.model.verdict import Verdict
from fsspnet.store.confinement import inside, refuse_pipes
from fsspnet.store.history import HISTORY_FILE
from fsspnet.store.lock import is_locked
from fsspnet.store.older import ChangeFinder, inferred_source
from fsspnet.store.summary import FORMAT, RUNNING, Summary

NODES_FILE: Final = "nodes.jsonl"


def create_run_dir(out: Path, title: str) -> Path:
    """Make the next numbered directory in `out`, and point `latest` at it where links exist."""
    slug = re.sub(r"[^a-z0-9]+", "-", title.lower()).strip("-")[-60:]
    out.mkdir(parents=True, exist_ok=True)
    number = max(numbered(out), default=(0, out))[0]
    run_dir = None
    while run_dir is None:
        number += 1
        run_dir = _claim(out, number, slug)
    with suppress(OSError):
        if (out / "latest").is_symlink():
            (out / "latest").unlink()
        (out / "latest").symlink_to(run_dir.name, target_is_directory=True)
    return run_dir


def _claim(out: Path, number: int, slug: str) -> Path | None:
    """Make the directory with this number, or return None if another run has the number.

    Runs with different titles would not collide by name. So each first makes a directory named by
    the number alone, which only one can do at a time.
    """
    turn = out / f".{number:04}"
    try:
        turn.mkdir()
    except FileExistsError:
        return None
    try:
        if any(out.glob(f"{number:04}-*")):
            return None
        run_dir = out / f"{number:04}-{slug}"
        run_dir.mkdir()
        return run_dir
    finally:
        turn.rmdir()


def write_summary(run_dir: Path, result: Summary, *, durable: bool = False) -> None:
    write_whole(run_dir / RUN_FILE, [json.dumps(result.as_json(), indent=2), "\n"], durable=durable)


def write_nodes(run_dir: Path, nodes: Iterable[NodeRecord], *, durable: bool = False) -> None:
    lines = (json.dumps(node_json(node)) + "\n" for node in nodes)
    write_whole(run_dir / NODES_FILE, lines, durable=durable)


def node_json(node: NodeRecord) -> dict[str, Any]:
    """Return a node's line of nodes.jsonl, as a dictionary."""
    return {
        "node": node.node,
        **({} if node.label is None else {"label": node.label}),
        "woke_at": node.woke_at,
        "fired_at": node.fired_at,
        "worker": node.worker,
        "traffic": node.traffic and node.traffic._asdict(),
        "stuck": node.stuck,
        "faults": list(map(_strike_json, node.faults)),
    }


def _strike_json(strike: Strike) -> dict[str, Any]:
    """Return what the run recorded of a fault, and nothing that was inferred since."""
    saved, change = strike._asdict(), strike.change
    if change and not change.inferred:
        saved |= {"port": change.port, "before": change.before, "after": change.after}
    return saved


def read_run_file(run_dir: Path) -> dict[str, Any]:
    """Return the content of run.json, after checking the fields that every reader needs."""
    content = read_text(inside(run_dir, RUN_FILE))
    with _reading(run_dir / RUN_FILE):
        saved: dict[str, Any] = json.loads(content)
        if saved["format"] > FORMAT:
            raise InputError(f"{run_dir} has format {saved['format']}. Upgrade fsspnet to open it.")
        return saved | {
            "version": str(saved["version"]) if saved.get("version") else None,
            "verdict": Verdict(saved["verdict"]),
            "fired_at": _time(saved["fired_at"]),
            "bits": int(saved["bits"]),
            "solution": str(saved["solution"]),
            "scenario": saved["scenario"] | {"n": saved["scenario"]["n"]},
            "reading": dict(saved["reading"]) if saved.get("reading") else None,
            "warnings": list(map(str, saved.get("warnings", ()))),
        }


def _run_as_it_stands(run_dir: Path) -> tuple[dict[str, Any], bool]:
    """Return the content of run.json, and whether the run is still going on."""
    was_locked = is_locked(run_dir)  # The run may end, or begin, while its file is being read.
    saved = read_run_file(run_dir)
    if saved["verdict"] is Verdict.ABORTED and (was_locked or is_locked(run_dir)):
        return saved | {"detail": f"its records reach time {saved.get('ticks')} so far"}, True
    return saved, False


def open_run(path: str | Path | int | None = None) -> Summary:
    """Open a run by its directory or number, or the latest in a folder (by default, `runs`)."""
    run_dir = find_run(path)
    saved, is_running = _run_as_it_stands(run_dir)
    for name in (NODES_FILE, HISTORY_FILE, TOPOLOGY_FILE, NETWORK_FILE):
        inside(run_dir, name)
    with _reading(run_dir / RUN_FILE):
        scenario = saved["scenario"]
        size = 1 if scenario["n"] == 1 else parse_size(scenario["n"])  # A graph may be one node.
        start = str(scenario["start"])
        network = read_topology(run_dir / TOPOLOGY_FILE).topology.network(size, start)
        source = _source(saved["source"]) if "source" in saved else None
        return Summary(
            verdict=saved["verdict"],
            fired_at=saved["fired_at"],
            expected=_time(saved["expected"]),
            detail=str(saved["detail"]),
            ticks=int(saved["ticks"]),
            bits=saved["bits"],
            scenario=scenario | {"n": plain_size(size), "start": start},
            run_dir=run_dir,
            solution=saved["solution"],
            network=network,
            colours={role: str(colour) for role, colour in dict(saved["colours"]).items()},
            squad=None,
            read_nodes=lambda: _read_nodes(run_dir, network),
            read_source=lambda: source or inferred_source(run_dir, scenario),
            reading=saved["reading"],
            warnings=saved["warnings"],
            version=saved["version"],
            is_running=is_running,
        )


def _source(saved: Any) -> RunSource:
    return RunSource(SourceKind(saved["kind"]), dict(enumerate(map(str, saved["symbols"]))))


def find_run(named: str | Path | int | None) -> Path:
    """Return the directory of the run that is named, as for `open_run`, or raise InputError."""
    run_dir = _run_at(DEFAULT_OUT if named is None else Path(str(named)))
    refuse_pipes(run_dir)
    return run_dir


def _run_at(path: Path) -> Path:
    if path.name == RUN_FILE:
        return path.parent
    if path.name == "latest" and not path.exists():  # Some file systems have no links.
        path = path.parent
    inside = [run_dir for _, run_dir in reversed(numbered(path))]
    for candidate in (path, *inside, DEFAULT_OUT / path):
        if (candidate / RUN_FILE).is_file():
            return candidate
    if is_number(path):
        return run_numbered(path)
    raise InputError(f"there is no run in {path}. Make one with `fsspnet run`, or name its folder.")


def node_records(result: Summary, cells: Collection[int]) -> dict[int, NodeRecord]:
    """Return these cells' records, or none if the run was killed before it logged any.

    The lines of other nodes are only counted, so one node's log opens quickly in a large run.
    """
    if result.run_dir is None or not (path := result.run_dir / NODES_FILE).is_file():
        return {cell: result.nodes[cell] for cell in cells if result.nodes}
    records, count, wanted = {}, 0, set(cells)
    reader = _NodeReader(result.run_dir, result.network)
    with _reading(path), path.open(encoding="utf-8-sig") as file:
        for count, line in enumerate(filter(str.strip, file), 1):
            if count - 1 in wanted:
                records[count - 1] = reader.record(count - 1, line)
            elif count == result.cells:
                reader.record(count - 1, line)  # The file may end in the middle of it.
    result.check_logged(count)
    return records


def _read_nodes(run_dir: Path, network: Network) -> Iterator[NodeRecord]:
    path, reader = run_dir / NODES_FILE, _NodeReader(run_dir, network)
    with _reading(path), path.open(encoding="utf-8-sig") as file:
        yield from starmap(reader.record, enumerate(filter(str.strip, file)))


class _NodeReader:
    """Turns the lines of nodes.jsonl into records."""

    def __init__(self, run_dir: Path, network: Network) -> None:
        self._network, self._changes = network, ChangeFinder(run_dir, network)

    def record(self, cell: int, line: str) -> NodeRecord:
        saved = json.loads(line)
        node, strikes = saved["node"], [self._strike(cell, fault) for fault in saved["faults"]]
        return NodeRecord(
            node=node if isinstance(node, int | str) else tuple(map(int, node)),
            woke_at=_time(saved["woke_at"]),
            fired_at=_time(saved["fired_at"]),
            worker=int(saved["worker"]),
            traffic=saved["traffic"] and Traffic(**saved["traffic"]),
            stuck=saved["stuck"] and str(saved["stuck"]),
            label=saved.get("label") and str(saved["label"]),
            faults=tuple(self._changes.completed(cell, strikes)) if strikes else (),
        )

    def _strike(self, cell: int, saved: Any) -> Strike:
        strike = Strike(int(saved["time"]), str(saved["kind"]), str(saved["detail"]))
        if "port" not in saved:
            return strike
        port = int(saved["port"])
        if port < 0 or not self._network.targets(cell)[port]:
            raise ValueError(f"node {self._network.name_of(cell)} sends on no port {port}")
        return strike.with_change(WordChange(port, int(saved["before"]), int(saved["after"])))


def _time(saved: Any) -> int | None:
    return None if saved is None else int(saved)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Turn whatever goes wrong in reading this file into an InputError that calls it damaged."""
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError, RecursionError) as error:
        problem = f"{type(error).__name__}: {error}"
        raise InputError(f"{path}: is damaged ({problem}). Run the scenario again.") from error


def list_runs(out: Path) -> Iterator[dict[str, Any]]:
    """Yield the run.json of each run in a folder, with the run's `number` added.

    A live run has the verdict `running`, and one that cannot be read has an `error` in place of a
    verdict. No other file is read, since a saved graph may be large.
    """
    numbers = {path: number for number, path in numbered(out) if path.is_dir()}
    others = sorted(file.parent for file in [*out.glob(RUN_FILE), *out.glob(f"*/{RUN_FILE}")])
    renamed = [path for path in others if path not in numbers and not _is_latest(path)]
    for run_dir in [*numbers, *renamed]:
        try:
            saved, is_running = _run_as_it_stands(run_dir)
            if is_running:
                saved["verdict"] = RUNNING
        except InputError as error:
            saved = {"verdict": None, "error": str(error), "warnings": []}
        yield {"number": numbers.get(run_dir)} | saved | {"run_dir": str(run_dir)}


def _is_latest(path: Path) -> bool:
    return path.name == "latest" and path.is_symlink()
