"""A module that runs in a copy of the fork server behaves as it does under `python -m`."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from fishery_compendium.pipeline.warm import ADDRESS_VARIABLE, COMMAND

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="the fork server runs only on Linux"),
    pytest.mark.xdist_group("fork_server"),
]

WARM = [*COMMAND, "job"]
RUN = f"""import os, sys
from fishery_compendium.pipeline import fork_server
fork_server.start()
print(os.environ["{ADDRESS_VARIABLE}"], flush=True)
sys.stdin.read()"""
IS_A_COPY = "import sys; print('sympy' in sys.modules)"
WAIT = "import os, time; print(os.getpid(), flush=True); time.sleep(600)"
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}


@pytest.fixture(scope="module")
def address():
    with subprocess.Popen([sys.executable, "-c", RUN], **PIPES) as run:
        yield run.stdout.readline().strip()


@pytest.fixture
def start(address, tmp_path):
    def started(code, command=WARM, **variables):
        (tmp_path / "job.py").write_text(code)
        usual = {ADDRESS_VARIABLE: address, "OMP_NUM_THREADS": "1"}
        environment = os.environ | usual | variables
        return subprocess.Popen(
            command, cwd=tmp_path, env=environment, stderr=subprocess.PIPE, **PIPES
        )

    return started


def wait_until_gone(path):
    deadline = time.monotonic() + 120
    while Path(path).exists():
        assert time.monotonic() < deadline, f"{path} is still there"
        time.sleep(0.02)


def test_a_copy_has_its_clients_arguments_folder_environment_and_streams(start, tmp_path):
    code = "import os; print(sys.argv[1:], os.getcwd(), os.environ['FISH'], input())"
    job = start(f"{IS_A_COPY}; {code}", [*WARM, "l'été", "{ }"], FISH="hake")
    said = f"""True\n["l'été", '{{ }}'] {tmp_path} hake typed\n"""
    assert job.communicate("typed") == (said, "") and job.returncode == 0


@pytest.mark.parametrize(
    ("code", "status", "said"),
    [
        ("raise SystemExit(3)", 3, ""),
        ("raise SystemExit('No fish.')", 1, "No fish."),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("import os; os.kill(os.getpid(), 9)", 256 - 9, ""),
    ],
)
def test_a_copy_that_fails_fails_its_client(start, code, status, said):
    job = start(code)
    assert said in job.communicate()[1] and job.returncode == status


def test_copies_share_neither_changes_nor_random_numbers(start):
    code = "import numpy as np; print(hasattr(np, 'seen'), np.random.random()); np.seen = 1"
    first, second = (start(code).communicate()[0].split() for _ in range(2))
    assert first[0] == second[0] == "False" and first[1] != second[1]


@pytest.mark.parametrize("variables", [{"OMP_NUM_THREADS": "2"}, {ADDRESS_VARIABLE: ""}])
def test_a_job_with_threads_or_without_a_server_starts_as_usual(start, variables):
    assert start(IS_A_COPY, **variables).communicate() == ("False\n", "")


def test_an_interrupt_reaches_the_copy(start):
    job = start(WAIT)
    job.stdout.readline()
    job.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in job.communicate()[1] and job.returncode == 1


@pytest.mark.parametrize("command", [WARM, ["sh", "-c", '"$@"; true', "sh", *WARM]])
def test_a_copy_ends_if_its_client_or_the_clients_parent_is_killed(start, command):
    with start(WAIT, command) as job:
        copy = int(job.stdout.readline())
        job.kill()
    wait_until_gone(f"/proc/{copy}")


def test_the_server_ends_with_a_run_that_is_killed(start):
    with subprocess.Popen([sys.executable, "-c", RUN], **PIPES) as run:
        address = run.stdout.readline().strip()
        run.kill()
        assert run.stdout.read() == ""  # returns once the server has let go of the pipe too
    assert not Path(address).parent.exists()
    assert start(IS_A_COPY, **{ADDRESS_VARIABLE: address}).communicate() == ("False\n", "")
