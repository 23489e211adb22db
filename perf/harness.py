"""Running and measuring commands, for every benchmark."""

import json
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

REAL_GRAPHS = ["npg", "nomisma", "codex", "wikipathways", "swdf"]
GRAPHS = ["lubm1", "lubm10", "lubm50", "watdiv10", *REAL_GRAPHS]

Manifest = dict[str, Any]


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_bytes: int


def measure(
    command: Sequence[object], stdout: Path | None = None, stdin: IO[bytes] | None = None
) -> Usage:
    """Runs a command, which must succeed, and returns its wall time and peak resident memory."""
    with open(stdout or os.devnull, "wb") as out, tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(
            [str(word) for word in command], stdin=stdin, stdout=out, stderr=messages
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            messages.seek(0)
            raise RuntimeError(f"{command} failed: {messages.read().decode(errors='replace')}")
    return Usage(seconds, usage.ru_maxrss * 1024)


def median_usage(usages: Sequence[Usage]) -> Usage:
    return Usage(
        statistics.median(usage.seconds for usage in usages),
        statistics.median_high(usage.peak_bytes for usage in usages),
    )


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown, so that a table goes into the manual as it is."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


@dataclass
class Bench:
    """The program under test and its settings. `scratch` should be on tmpfs."""

    gpart: Path
    shared: Path
    scratch: Path
    threads: int
    device: str
    repeats: int
    plot: Path | None

    @property
    def output(self) -> Path:
        return self.scratch / "out"

    def text(self, graph: str) -> Path:
        """The graph as plain N-Triples."""
        path = self.scratch / f"{graph}.nt"
        if not path.exists():
            measure(["zstd", "-dc", self.shared / "data" / f"{graph}.nt.zst"], path)
        return path

    def staged(self, graph: str) -> Path:
        path = self.scratch / f"{graph}.h5"
        if not path.exists():
            measure([self.gpart, "stage", self.shared / "data" / f"{graph}.nt.zst", "-o", path])
        return path

    def job(self, source: Path, *options: object) -> tuple[Usage, Manifest]:
        """One whole job into a fresh `output`. Later options override the settings."""
        shutil.rmtree(self.output, ignore_errors=True)
        settings = ["-j", self.threads, "--device", self.device, "-o", self.output]
        usage = measure([self.gpart, source, *settings, *options])
        return usage, json.loads((self.output / "manifest.json").read_text())

    def jobs(self, source: Path, *options: object) -> tuple[Usage, Manifest]:
        """The median of repeated jobs, and the last one's manifest."""
        runs = [self.job(source, *options) for _ in range(self.repeats)]
        return median_usage([usage for usage, _ in runs]), runs[-1][1]

    def serdi_copy(self, source: Path) -> Usage:
        """The yardstick: serdi parsing a file and writing it out again."""
        copy = self.scratch / "copy.nt"
        usages = []
        for _ in range(self.repeats):
            usages.append(measure(["serdi", "-i", "ntriples", "-o", "ntriples", source], copy))
            copy.unlink()
        return median_usage(usages)
