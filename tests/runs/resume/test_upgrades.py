"""A run that an earlier release left aborted is finished by this one."""

import gzip
import shutil
from pathlib import Path

import msgpack
import pytest

import fsspnet
from tests.support import ROOT, records

ABORTED = sorted((ROOT / "tests" / "released" / "aborted").iterdir())


@pytest.mark.parametrize("saved", ABORTED, ids=lambda path: path.name)
def test_it_begins_again_and_says_so(cli, saved):
    run_dir = shutil.copytree(saved, Path("runs/0001-line-n6"))
    checkpoint = gzip.decompress((run_dir / "checkpoint.msgpack.gz").read_bytes())
    assert len(msgpack.unpackb(checkpoint)["cells"]) == 6
    outcome = cli("resume 1 --json")
    assert (outcome.status, outcome.json["fired_at"]) == (0, 2 * 6 - 1)
    assert f"fsspnet {saved.name}, so the run begins again at time 1" in str(
        outcome.json["warnings"]
    )
    assert records(run_dir) == records(fsspnet.run(saved, out="afresh").run_dir)
