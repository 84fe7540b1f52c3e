"""The start and the end of a run: one at a time, and our own messages last on the screen."""

import atexit
import hashlib
import os
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

FAILURES = Path("build/failures")  # a job on a cluster has no other way to reach the screen
USUAL_RATE = (100, 1)  # jobs, and seconds


def refuse_deployment(methods: Iterable[object]) -> None:
    if any("conda" in str(method).lower() for method in methods):
        raise ValueError(
            "--sdm conda is not supported, since every job uses the Python that runs snakemake. "
            "Make the environment once with `conda env create -f environment.yml`, and run in it"
        )


def lift_rate_limit(workflow: Any) -> None:
    """Drop Snakemake's default limit on jobs a second, which only a cluster needs.

    Under any limit, each job that ends has the scheduler wake once more in every later second.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == USUAL_RATE:
        workflow.scheduler.job_rate_limiter = None


def start() -> None:
    _lock()
    shutil.rmtree(FAILURES, ignore_errors=True)


def _lock() -> None:
    """Refuse a second run in this folder. The system frees the lock however the process ends."""
    import fcntl

    Path("build").mkdir(exist_ok=True)
    try:
        fcntl.flock(os.open("build/lock", os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise SystemExit("Another run of snakemake is at work in this folder.") from None
    except OSError:
        pass  # some network file systems have no locks


def record_failure(message: str) -> None:
    """Leave a job's last words for `repeat_failures`. Jobs that fail alike share a file."""
    text = message.encode(errors="replace")
    with suppress(OSError):
        FAILURES.mkdir(parents=True, exist_ok=True)
        (FAILURES / hashlib.sha256(text).hexdigest()[:12]).write_bytes(text)


def repeat_failures() -> None:
    """Print what went wrong once Snakemake has had its say, which is only as the process ends."""
    messages = sorted(file.read_text(encoding="utf-8") for file in FAILURES.glob("*"))
    if messages:
        atexit.register(print, "", *messages, sep="\n\n", file=sys.stderr)
