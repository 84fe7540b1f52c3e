"""Import the libraries once in a run, and give each job and each kernel a copy of that Python.

Most jobs would otherwise spend longer on imports than on their work. The server runs no job itself,
so every copy starts from the same state, and it ends with the run. `warm` is its client.
"""

import atexit
import gc
import json
import os
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from fishery_compendium.pipeline.sockets import short_folder
from fishery_compendium.pipeline.warm import ADDRESS_VARIABLE, STREAMS

# Snakemake sets these for each job, but a library reads them only as it is imported.
THREAD_VARIABLES = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"]
QUIET_DEBUGGER = "PYDEVD_DISABLE_FILE_VALIDATION"  # or importing it warns of frozen modules
GARBAGE_THRESHOLD = 50_000  # new objects; at the usual 700, collecting takes a tenth of some jobs


def start() -> None:
    """Start a server for the jobs of this process. They may connect at once, and will wait."""
    if sys.platform != "linux":  # macOS's system libraries do not survive a fork
        return
    address = f"{tempfile.mkdtemp(dir=short_folder())}/jobs"  # no other user can enter the folder
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen()
        server = subprocess.Popen(
            [sys.executable, "-m", __name__, str(listener.fileno())],
            env=os.environ | dict.fromkeys([*THREAD_VARIABLES, QUIET_DEBUGGER], "1"),
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            start_new_session=True,
        )
    os.environ[ADDRESS_VARIABLE] = address
    atexit.register(server.communicate)


def serve(listener: socket.socket) -> None:
    """Serve until standard input closes, as it does however the run ends."""
    _import_libraries()
    copies = []
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        connection, _ = listener.accept()
        if (pid := os.fork()) == 0:
            listener.close()
            _watch_job(connection)
        connection.close()
        copies.append(pid)
    shutil.rmtree(Path(listener.getsockname()).parent, ignore_errors=True)
    listener.close()
    for pid in copies:
        os.waitpid(pid, 0)
    os._exit(0)  # the run is waiting, and unloading the libraries is slow


def _import_libraries() -> None:
    gc.disable()
    with suppress(Exception):  # a job that needs the broken module meets the error, and reports it
        from fishery_compendium.pipeline import preloaded

        preloaded.prepare()
    gc.freeze()  # no copy need search these objects for garbage
    gc.set_threshold(GARBAGE_THRESHOLD)
    gc.enable()


def _watch_job(connection: socket.socket) -> NoReturn:
    """Run a job in a further copy, and send its exit code, whatever becomes of it."""
    try:
        _take_clients_place(connection)
        if (pid := os.fork()) == 0:
            connection.close()
            os._exit(_run_module())
        os.setpgid(pid, pid)
        threading.Thread(target=_pass_on_signals, args=(connection, pid), daemon=True).start()
        code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        connection.sendall(f"{code}\n".encode())
    finally:
        os._exit(0)


def _pass_on_signals(connection: socket.socket, group: int) -> None:
    """Interrupt a job whenever its client is interrupted, and kill it once its client is gone."""
    with suppress(OSError):
        while connection.recv(1):
            os.killpg(group, signal.SIGINT)
        os.killpg(group, signal.SIGKILL)


def _run_module() -> int:
    """Do as `python -m` would, and return the exit code."""
    try:
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    except SystemExit as stop:
        if isinstance(stop.code, int | None):
            return stop.code or 0
        print(stop.code, file=sys.stderr)
        return 1
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
    return 0


def _take_clients_place(connection: socket.socket) -> None:
    _, lent, _, _ = socket.recv_fds(connection, 1, len(STREAMS))
    with connection.makefile() as lines:
        job = json.loads(lines.readline())
    for theirs, ours in zip(lent, STREAMS, strict=True):
        os.dup2(theirs, ours)
        os.close(theirs)
    os.chdir(job["folder"])
    os.environ.clear()
    os.environ.update(job["environment"])
    sys.path[0] = job["folder"]
    sys.argv = job["command"]


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
