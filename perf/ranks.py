"""What queries send between four MPI ranks under each method, and what a rank holds."""

import json
import shutil
from collections.abc import Iterator

from perf.harness import Bench, print_table
from perf.usage import measure

WORKLOADS = {"lubm10": "lubm", "watdiv10": "watdiv"}
METHODS = ["hash", "brgp", "mpc", "path", "shape", "schema", "auto"]
RANKS = 4


def on_ranks(bench: Bench, ranks: int, *arguments: object) -> list[object]:
    launcher = ["mpirun", "--oversubscribe", "--mca", "mpi_yield_when_idle", 1, "-n", ranks]
    return [*launcher, bench.gpart.with_name("gpart-mpi"), *arguments]


def kilobytes_sent(bench: Bench, graph: str, method: str) -> str:
    queries, report = bench.shared / "queries" / WORKLOADS[graph], bench.scratch / "report.json"
    workload = ["--workload", queries] if method == "auto" else []
    bench.job(bench.graphs.staged(graph), "--algo", method, "--no-shards", *workload)
    total = 0
    for path in sorted(queries.glob("*.rq")):
        measure(
            on_ranks(bench, RANKS, "query", bench.output, path, "--explain", "-v", "--json"), report
        )
        total += json.loads(report.read_text())["bytes_sent"]
    return f"{total / 1000:,.0f}"


def peak_row(bench: Bench, name: str, *arguments: object, fresh: bool = False) -> list[object]:
    """The launcher's peak is that of its largest child."""
    peaks = []
    for ranks in (1, RANKS):
        if fresh:
            shutil.rmtree(bench.output, ignore_errors=True)
        peaks.append(measure(on_ranks(bench, ranks, *arguments)).peak_bytes)
    return [name, *(f"{peak / 1e6:.0f}" for peak in peaks), f"{peaks[1] / peaks[0]:.2f}"]


def peaks(bench: Bench) -> Iterator[list[object]]:
    packed = bench.graphs.packed("lubm50")
    for kind, source in (("plain", bench.graphs.text("lubm50")), ("zstd", packed)):
        for method in ("hash", "shape"):
            job = [source, "--algo", method, "--device", bench.device, "-o", bench.output]
            yield peak_row(bench, f"`{method}`, {kind} input", *job, fresh=True)
    bench.job(bench.graphs.staged("lubm50"), "--algo", "mpc", "--no-shards")
    paths = sorted((bench.shared / "queries" / "lubm").glob("*.rq"))
    yield peak_row(bench, "The first query, which indexes", "query", bench.output, paths[0])
    for path in paths:
        yield peak_row(bench, path.stem, "query", bench.output, path)


def run(bench: Bench) -> None:
    rows = ([g, *(kilobytes_sent(bench, g, method) for method in METHODS)] for g in WORKLOADS)
    print_table("Kilobytes sent for all of a benchmark's queries", ["Graph", *METHODS], rows)
    header = ["Job", "1 rank", f"{RANKS} ranks", "Ratio"]
    print_table("The peak MB of a rank, on lubm50; queries under mpc", header, peaks(bench))
