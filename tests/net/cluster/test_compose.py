"""The real Dockerfile and compose file. FSSPNET_BASE_IMAGE names a base image that is at hand."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import fsspnet
from tests.support import FAILING, ROOT, history_has_begun, records, require, wait_until

pytestmark = pytest.mark.containers
PROJECT = f"fsspnet-test-{os.getpid()}"
OUTPUT = "output.txt"


def printed():
    return Path(OUTPUT).read_text()


def works(*command):
    return shutil.which(command[0]) and not subprocess.run(command, capture_output=True).returncode


def docker(*arguments):
    return subprocess.check_output(["docker", *arguments], text=True, timeout=60).split()


@pytest.fixture(scope="module")
def compose_command():
    require(works("docker", "info"), "no Docker engine is running")
    base = os.environ.get("FSSPNET_BASE_IMAGE", "python:3.12-slim")
    require(works("docker", "image", "inspect", base), f"the image {base} has not been pulled")
    tool = ["docker", "compose"] if works("docker", "compose", "version") else ["docker-compose"]
    require(works(*tool, "version"), "Compose is not installed")
    command = [*tool, "-f", str(ROOT / "docker-compose.yml"), "-p", PROJECT]
    subprocess.run([*command, "build"], check=True, timeout=600)
    yield command
    subprocess.run([*command, "down", "--volumes", "--rmi", "local"], check=True, timeout=120)


@pytest.fixture
def up(compose_command, tmp_path):
    if os.getuid() == 0:
        os.chown(tmp_path, 4321, 4321)

    def start(*flags, **variables):
        variables = {f"FSSPNET_{name.upper()}": value for name, value in variables.items()}
        environment = os.environ | {"FSSPNET_DIR": str(tmp_path)} | variables
        with Path(OUTPUT).open("w") as output:
            command = [*compose_command, "up", "--no-color", *flags]
            return subprocess.Popen(command, env=environment, stdout=output, stderr=output)

    yield start
    print(printed())
    subprocess.run(
        [*compose_command, "down", "--volumes", "--timeout", "1"], check=True, timeout=120
    )


def containers(service, *flags):
    labels = [f"project={PROJECT}", f"service={service}"]
    return docker("ps", "-q", *flags, *(f"--filter=label=com.docker.compose.{x}" for x in labels))


def test_up_runs_a_scenario_and_leaves_the_users_logs(up, compose_command, tmp_path):
    assert up().wait(120) == 0
    result = fsspnet.open_run()
    assert {node.worker for node in result.nodes} == {0, 1, 2}
    assert records(result.run_dir) == records(fsspnet.run("torus", out="alone").run_dir)
    owners = {path.lstat().st_uid for path in [Path("runs"), *Path("runs").rglob("*")]}
    assert owners == {tmp_path.stat().st_uid}

    assert printed().count(" joined ") == 3
    assert "time 1 of 10: 1 of 81 nodes have woken" in printed()
    assert printed().count("27 of its 27 nodes fired at time 10") == 3
    [advice] = re.findall("to see the logs: (.*)", printed())
    command = advice.replace("docker compose", shlex.join(compose_command))
    logs = subprocess.check_output(command, shell=True, text=True, timeout=60)
    assert "all 81 nodes fired at time 10" in logs

    [coordinator] = containers("coordinator", "--all")
    assert docker("port", coordinator) == []
    [image] = docker("inspect", "--format={{.Image}}", coordinator)
    assert docker("run", "--rm", "--network=none", "--entrypoint=id", image, "-u") != ["0"]


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ({"scenario": "my scenario.toml"}, 0),
        ({"automaton": "rules.py:Lonely", "flags": "-n 11"}, 1),
    ],
)
def test_the_users_own_files_and_the_exit_status(up, write, settings, status):
    write("rules.py", FAILING.read_text())
    write("my scenario.toml", 'n = 11\nautomaton = "rules.py:Correct"')
    assert up("--exit-code-from", "coordinator", workers="2", **settings).wait(120) == status
    assert [node.worker for node in fsspnet.open_run().nodes] == [0] * 6 + [1] * 5
    Path("rules.py").unlink()
    assert fsspnet.run("runs/latest", workers=1).verdict == fsspnet.open_run().verdict


def test_a_graph_file_and_then_another_owner(up, write, tmp_path):
    write("cities.txt", "Oslo Bergen\nBergen Bodo\nBodo Alta\nAlta Bergen\n")
    for owner in (4321, 4322):  # The second finds the first one's secret in the volume.
        if os.getuid() == 0:
            os.chown(tmp_path, owner, owner)
        up(topology="cities.txt", workers="2", flags=f"--out {owner}").wait(120)
        result = fsspnet.open_run(Path(str(owner), "latest"))
        assert result.verdict == "synchronized"
        assert {node.node for node in result.nodes} == {"Oslo", "Bergen", "Bodo", "Alta"}


def test_a_misspelt_scenario_ends_everything_with_one_message(up):
    up(scenario="tours", workers="2").wait(50)  # The workers would wait 60 s for a coordinator.
    assert docker("wait", *containers("coordinator", "--all")) == ["2"]
    assert (printed().count("Error"), printed().count("Did you mean 'torus'?")) == (1, 1)


def test_a_mistyped_folder_is_not_created(up, tmp_path):
    assert up(dir=str(tmp_path / "dtaa")).wait(50) != 0
    assert "bind source path does not exist" in printed()
    assert not (tmp_path / "dtaa").exists()


def test_a_run_outlives_a_killed_container(up):
    flags = "-n 500 --history --checkpoint-every 0.2 --fault 'delay 5ms'"
    process = up(scenario="line", flags=flags, retries="1")
    wait_until(lambda: printed().count("nodes have woken") > 1, seconds=90)
    docker("kill", containers("worker")[0])
    process.wait(180)
    assert docker("wait", *containers("coordinator", "--all")) == ["0"]
    assert int(re.search(r"Going on from time (\d+)", printed())[1]) > 0
    result = fsspnet.open_run()
    assert (result.verdict, result.fired_at) == ("synchronized", 999)
    undisturbed = fsspnet.run("line", n=500, history=True, faults="delay 5ms", out="alone")
    assert records(result.run_dir) == records(undisturbed.run_dir)


def test_without_retries_a_killed_container_aborts_the_run(up):
    process = up(scenario="line", flags="-n 3000 --history --timeout 10")
    wait_until(history_has_begun, seconds=90)
    docker("kill", containers("worker")[0])
    process.wait(60)
    assert docker("wait", *containers("coordinator", "--all")) == ["3"]
    assert containers("worker") == []
    result = fsspnet.open_run()
    assert (result.verdict, result.nodes[1].woke_at) == ("aborted", 2)
    assert "lost the connection to worker" in result.detail
