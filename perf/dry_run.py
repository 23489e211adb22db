"""What --dry-run estimates, beside what the job then takes."""

import json
from collections.abc import Iterator

from perf.harness import Bench, measure, print_table


def rows(bench: Bench) -> Iterator[list[object]]:
    report = bench.scratch / "estimate.json"
    for graph in ["lubm50", "watdiv10", "npg"]:
        for source in [bench.text(graph), bench.staged(graph)]:
            own = measure([bench.gpart, source, "-j", bench.threads, "--dry-run", "--json"], report)
            estimate = json.loads(report.read_text())["bytes"]
            usage, manifest = bench.job(source)
            disk = sum(path.stat().st_size for path in bench.output.iterdir())
            yield [
                source.name,
                f"{estimate['host'] / usage.peak_bytes:.2f}",
                f"{estimate['disk'] / disk:.2f}",
                f"{manifest['metrics']['replication']:.2f}",
                f"{own.peak_bytes / 1e6:.0f}",
            ]


def run(bench: Bench) -> None:
    header = ["Input", "Memory ÷ truth", "Disk ÷ truth", "Replication", "The dry run's own MB"]
    print_table("Estimates for brgp, k = 8", header, rows(bench))
