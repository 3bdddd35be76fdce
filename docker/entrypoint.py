"""Run fsspnet in a container. Under Compose, also tie the workers' lives to the coordinator's.

The containers share a volume. In it, the coordinator holds a lock for as long as it lives. Once
it has accepted the scenario, it writes there which automaton to load, and then a new secret.
"""

import fcntl
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Final, NoReturn

SHARED: Final = Path("/var/lib/fsspnet")
SECRET: Final = SHARED / "secret"
AUTOMATON: Final = SHARED / "secret.automaton"
BAD_INPUT: Final = 2
BROKEN: Final = 3
_GRACE_SECONDS: Final = 3
_NAP_SECONDS: Final = 0.1


def main(arguments: list[str]) -> NoReturn:
    service = arguments[0] if arguments and os.environ.get("FSSPNET_COMPOSE") else None
    if service == "worker":
        alive = _open_lock("alive")
        _become_folders_owner()
        sys.exit(_work(arguments, alive))
    if service == "coordinator":
        _begin_coordinating()
        _become_folders_owner()
    else:
        os.environ.pop("FSSPNET_COMPOSE", None)  # The user has typed this command's flags.
        _become_folders_owner()
    os.environ.setdefault("FSSPNET_TRUSTED", str(SHARED / f"trusted-{os.getuid()}"))
    os.execvp("fsspnet", ["fsspnet", *arguments])


def _become_folders_owner() -> None:
    """Run as the owner of the working folder, so that the files written there belong to them.

    Compose cannot learn who started it, and files on the host get their writer's user id.
    """
    if os.getuid() != 0:
        return
    folder = Path.cwd().stat()
    with suppress(PermissionError):  # A user namespace may forbid it.
        os.setgroups([])
    with suppress(OSError):  # It may also lack these ids. Then root is no real root anyway.
        os.setgid(folder.st_gid)
    with suppress(OSError):
        os.setuid(folder.st_uid)


def _begin_coordinating() -> None:
    """Take the coordinator's locks, and remove what an earlier run shared.

    This runs while we are still root, who owns the volume and so can remove anyone's files.
    """
    if not _try_lock(_open_lock("coordinator"), fcntl.LOCK_EX):
        _refuse("this project has a coordinator already. For a second run, give Compose -p NAME.")
    try:
        SECRET.unlink(missing_ok=True)
        AUTOMATON.unlink(missing_ok=True)
    except OSError as error:
        advice = "Remove it with: docker compose down --volumes"
        _refuse(f"{error.filename}: {error.strerror}. {advice}")
    fcntl.flock(_open_lock("alive"), fcntl.LOCK_EX)


def _work(arguments: list[str], alive: int) -> int:
    """Run a worker from when the coordinator is ready until just after it ends.

    With --exit-code-from, Compose stops every container when one exits. A worker that left first
    would interrupt a coordinator that is finishing, or going on without it.
    """
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    deadline = time.monotonic() + _GRACE_SECONDS  # Its container was started before this one.
    while not _is_held(alive) and time.monotonic() < deadline:
        time.sleep(_NAP_SECONDS)
    while _is_held(alive) and not SECRET.exists():
        time.sleep(_NAP_SECONDS)
    if not _is_held(alive):
        return BROKEN  # The coordinator has said why.
    if AUTOMATON.exists():
        arguments = [*arguments, f"--automaton={os.fsdecode(AUTOMATON.read_bytes())}"]
    worker = subprocess.Popen(["fsspnet", *arguments])
    signal.signal(signal.SIGTERM, lambda *_: _stop(worker))
    while _is_held(alive) and worker.poll() != BAD_INPUT:
        time.sleep(_NAP_SECONDS)
    with suppress(subprocess.TimeoutExpired):
        status = worker.wait(_GRACE_SECONDS)
        return status if status >= 0 else 128 - status
    return BROKEN


def _stop(worker: subprocess.Popen[bytes]) -> NoReturn:
    worker.terminate()
    with suppress(subprocess.TimeoutExpired):
        worker.wait(_GRACE_SECONDS)
    raise KeyboardInterrupt


def _open_lock(name: str) -> int:
    """Open a lock file that stays open across exec, so that a lock lasts as long as the process."""
    descriptor = os.open(SHARED / f"{name}.lock", os.O_RDONLY | os.O_CREAT, 0o644)
    os.set_inheritable(descriptor, True)
    return descriptor


def _try_lock(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _is_held(descriptor: int) -> bool:
    free = _try_lock(descriptor, fcntl.LOCK_SH)
    fcntl.flock(descriptor, fcntl.LOCK_UN)
    return not free


def _refuse(problem: str) -> NoReturn:
    print(f"Error: {problem}", file=sys.stderr)
    sys.exit(BAD_INPUT)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
