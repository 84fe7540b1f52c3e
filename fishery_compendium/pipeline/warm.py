"""`COMMAND MODULE ARGUMENTS` stands for `python -m MODULE ARGUMENTS`.

During a local run, the module runs in a copy of a Python that has imported the libraries already:
see `fork_server`. This process then only stands in for that copy. It lends it its folder,
environment and streams, and ends as it ends. At any other time, Python runs the module as usual.
"""

import json
import os
import select
import signal
import socket
import sys

COMMAND = [sys.executable, "-P", "-S", __file__]  # it needs no package, and starts sooner so
ADDRESS_VARIABLE = "FISHLIB_FORK_SERVER"
STREAMS = [0, 1, 2]


def connect() -> socket.socket | None:
    """A connection to this run's server, if there is one and its copies suit this job."""
    address = os.environ.get(ADDRESS_VARIABLE)
    if not address or os.environ.get("OMP_NUM_THREADS") != "1":  # their BLAS has one thread
        return None
    connection = socket.socket(socket.AF_UNIX)
    try:
        connection.connect(address)
    except OSError:
        connection.close()
        return None
    return connection


def run_in_copy(connection: socket.socket, command: list[str]) -> int:
    """Return the copy's exit code."""
    parent = os.getppid()
    job = {"command": command, "folder": os.path.realpath("."), "environment": dict(os.environ)}
    socket.send_fds(connection, [b"\0"], STREAMS)
    connection.sendall(f"{json.dumps(job)}\n".encode())
    signal.signal(signal.SIGINT, lambda *_: connection.send(b"!"))
    while not select.select([connection], [], [], 1)[0]:
        if os.getppid() != parent:  # as a kernel does, which nobody else would stop
            return 1
    code = connection.makefile().readline()
    if not code:
        sys.exit("The process that starts this run's jobs has stopped.")
    return int(code)


def main(command: list[str]) -> None:
    if connection := connect():
        sys.exit(run_in_copy(connection, command))
    os.execv(sys.executable, [sys.executable, "-m", *command])


if __name__ == "__main__":
    main(sys.argv[1:])
