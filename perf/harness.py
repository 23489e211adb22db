"""What every benchmark is given: the program, its settings and the graphs."""

import json
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from perf.graphs import Graphs
from perf.usage import Usage, measure, median_usage

REAL_GRAPHS = ["npg", "nomisma", "codex", "wikipathways", "swdf"]
GRAPHS = ["lubm1", "lubm10", "lubm50", "watdiv10", *REAL_GRAPHS]

Manifest = dict[str, Any]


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
    graphs: Graphs
    scratch: Path
    threads: int
    device: str
    repeats: int
    plot: Path | None

    @property
    def output(self) -> Path:
        return self.scratch / "out"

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
        syntax = "nquads" if source.suffix == ".nq" else "ntriples"
        usages = []
        for _ in range(self.repeats):
            usages.append(measure(["serdi", "-i", syntax, "-o", syntax, source], copy))
            copy.unlink()
        return median_usage(usages)
