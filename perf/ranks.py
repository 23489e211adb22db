"""What queries send between four MPI ranks under each method, and what a rank holds."""

import json
from collections.abc import Iterator
from pathlib import Path

from perf.harness import Bench, measure, print_table

WORKLOADS = {"lubm10": "lubm", "watdiv10": "watdiv"}
METHODS = ["hash", "brgp", "mpc", "path", "shape", "schema", "auto"]
RANKS = 4


def query(bench: Bench, ranks: int, path: Path) -> list[object]:
    launcher = ["mpirun", "--oversubscribe", "--mca", "mpi_yield_when_idle", 1, "-n", ranks]
    return [*launcher, bench.gpart.with_name("gpart-mpi"), "query", bench.output, path]


def kilobytes_sent(bench: Bench, graph: str, method: str) -> str:
    queries, report = bench.shared / "queries" / WORKLOADS[graph], bench.scratch / "report.json"
    workload = ["--workload", queries] if method == "auto" else []
    bench.job(bench.staged(graph), "--algo", method, "--no-shards", *workload)
    total = 0
    for path in sorted(queries.glob("*.rq")):
        measure([*query(bench, RANKS, path), "--explain", "-v", "--json"], report)
        total += json.loads(report.read_text())["bytes_sent"]
    return f"{total / 1000:,.0f}"


def peaks(bench: Bench) -> Iterator[list[object]]:
    """The launcher's peak is that of its largest child. The first run builds the indexes."""
    bench.job(bench.staged("lubm50"), "--algo", "mpc", "--no-shards")
    for name in ("q02", "q09", "q14"):
        path = bench.shared / "queries" / "lubm" / f"{name}.rq"
        _, one, many = (measure(query(bench, n, path)).peak_bytes for n in (1, 1, RANKS))
        yield [name, f"{one / 1e6:.0f}", f"{many / 1e6:.0f}", f"{many / one:.2f}"]


def run(bench: Bench) -> None:
    rows = ([g, *(kilobytes_sent(bench, g, method) for method in METHODS)] for g in WORKLOADS)
    print_table("Kilobytes sent for all of a benchmark's queries", ["Graph", *METHODS], rows)
    header = ["Query", "1 rank", f"{RANKS} ranks", "Ratio"]
    print_table("The peak MB of a rank, on lubm50 under mpc", header, peaks(bench))
