"""The time and memory that a command takes."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_bytes: int


def timed(
    command: Sequence[object], stdout: Path | None = None, stdin: IO[bytes] | None = None
) -> float:
    """Runs a command, which must succeed, and returns its wall time."""
    with open(stdout or os.devnull, "wb") as out, tempfile.TemporaryFile() as messages:
        words = [str(word) for word in command]
        start = time.perf_counter()
        status = subprocess.call(words, stdin=stdin, stdout=out, stderr=messages)
        seconds = time.perf_counter() - start
        if status != 0:
            messages.seek(0)
            raise RuntimeError(f"{command} failed: {messages.read().decode(errors='replace')}")
    return seconds


def measure(
    command: Sequence[object], stdout: Path | None = None, stdin: IO[bytes] | None = None
) -> Usage:
    """As `timed`, with the peak resident memory.

    Linux starts a process's peak at that of the process that it was forked from. So GNU time,
    which is small, starts the command. That adds its own start to the time.
    """
    with tempfile.NamedTemporaryFile("r") as kilobytes:
        seconds = timed(["time", "-f", "%M", "-o", kilobytes.name, *command], stdout, stdin)
        return Usage(seconds, int(kilobytes.read()) * 1024)


def median_usage(usages: Sequence[Usage]) -> Usage:
    return Usage(
        statistics.median(usage.seconds for usage in usages),
        statistics.median_high(usage.peak_bytes for usage in usages),
    )
