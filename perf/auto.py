"""What --algo auto gives for the benchmarks' own queries, and what it costs beside one brgp job."""

from collections.abc import Iterator

from perf.harness import Bench, print_table

WORKLOADS = {"watdiv10": "watdiv", "lubm10": "lubm", "lubm50": "lubm"}


def rows(bench: Bench) -> Iterator[list[object]]:
    for graph, folder in WORKLOADS.items():
        source, queries = bench.graphs.text(graph), bench.shared / "queries" / folder
        usage, manifest = bench.jobs(source, "--algo", "auto", "--workload", queries)
        workload, metrics = manifest["workload"], manifest["metrics"]
        yield [
            graph,
            f"`{manifest['algo']}`",
            f"{workload['local']} of {workload['queries']}",
            f"{metrics['replication']:.3f}",
            f"{metrics['stored_imbalance']:.3f}",
            f"{usage.seconds / bench.jobs(source)[0].seconds:.1f}",
        ]


def run(bench: Bench) -> None:
    header = ["Graph", "Chosen", "Local", "Replication", "Stored imbalance", "Time ÷ brgp's"]
    print_table("auto with a workload, k = 8", header, rows(bench))
