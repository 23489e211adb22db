"""Generated LUBM at growing sizes, piped in. The output goes to the disk's temporary folder.

GPART_UNIVERSITIES lists the sizes; the largest needs 20 GB of memory and 12 GB of disk.
"""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from perf.harness import Bench, print_table
from perf.usage import Usage, measure

SIZES = [int(size) for size in os.environ.get("GPART_UNIVERSITIES", "50,500,2000").split(",")]


def piped_job(bench: Bench, universities: int, method: str) -> tuple[Usage, int]:
    generate = [str(bench.gpart), "generate", "lubm", str(universities)]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(generate, stdout=subprocess.PIPE) as source,
    ):
        output = Path(folder) / "out"
        settings = ["-j", bench.threads, "--device", bench.device, "-o", output, "--no-shards"]
        usage = measure([bench.gpart, "-", "--algo", method, *settings], stdin=source.stdout)
        return usage, json.loads((output / "manifest.json").read_text())["graph"]["triples"]


def rows(bench: Bench) -> Iterator[list[object]]:
    runs = [(size, "brgp") for size in SIZES] + [(SIZES[-1], "path")]
    first: Usage | None = None
    for size, method in runs:
        usage, triples = piped_job(bench, size, method)
        first = first or usage
        yield [
            f"`{method}`, {size:,}",
            f"{triples:,}",
            f"{usage.seconds:.1f} ({usage.seconds / first.seconds:.1f} ×)",
            f"{usage.peak_bytes / 1e9:.2f} ({usage.peak_bytes / first.peak_bytes:.1f} ×)",
            f"{usage.peak_bytes / triples:.1f}",
        ]


def run(bench: Bench) -> None:
    header = ["Method, universities", "Triples", "Seconds", "Peak GB", "Bytes a triple"]
    print_table("Generated LUBM through a pipe, with --no-shards", header, rows(bench))
