"""What --dry-run estimates, beside what the job then takes."""

import json
from collections.abc import Iterator

from perf.harness import Bench, print_table
from perf.usage import measure


def rows(bench: Bench, graphs: list[str]) -> Iterator[list[object]]:
    report = bench.scratch / "estimate.json"
    for graph in graphs:
        for source in [bench.graphs.text(graph), bench.graphs.staged(graph)]:
            own = measure([bench.gpart, source, "-j", bench.threads, "--dry-run", "--json"], report)
            estimate = json.loads(report.read_text())["bytes"]
            usage, manifest = bench.job(source)
            disk = sum(path.stat().st_size for path in bench.output.iterdir())
            yield [
                f"{graph}{source.suffix}",
                f"{estimate['host'] / usage.peak_bytes:.2f}",
                f"{estimate['disk'] / disk:.2f}",
                f"{manifest['metrics']['replication']:.2f}",
                f"{own.peak_bytes / 1e6:.0f}",
            ]


def run(bench: Bench) -> None:
    header = ["Input", "Memory ÷ truth", "Disk ÷ truth", "Replication", "The dry run's own MB"]
    graphs = bench.graphs.choose(["lubm50", "watdiv10", "npg"])
    print_table("Estimates for brgp, k = 8", header, rows(bench, graphs))
