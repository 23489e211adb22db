"""The whole job from plain N-Triples to shards, beside serdi's copy of the file."""

from collections.abc import Iterator

from perf.harness import Bench, print_table
from perf.usage import Usage, measure, median_usage

METHODS = ["brgp", "mpc", "path", "shape", "schema"]


def rows(bench: Bench, graph: str) -> Iterator[list[object]]:
    source, staged = bench.graphs.text(graph), bench.scratch / "timed.h5"
    yardstick = bench.serdi_copy(source).seconds
    yield ["`serdi`'s copy", f"{yardstick:.2f}", "1", "", ""]
    jobs = {f"`{method}`": bench.jobs(source, "--algo", method) for method in METHODS}
    jobs["`brgp`, 1 thread"] = bench.jobs(source, "-j", 1)
    stage = [bench.gpart, "stage", source, "-o", staged, "--force", "-j", bench.threads]
    usages: dict[str, Usage] = {name: usage for name, (usage, _) in jobs.items()}
    usages["`gpart stage`"] = median_usage([measure(stage) for _ in range(bench.repeats)])
    staged.unlink()
    triples = jobs["`brgp`"][1]["graph"]["triples"]
    for name, usage in usages.items():
        times = [f"{usage.seconds:.2f}", f"{usage.seconds / yardstick:.2f}"]
        yield [name, *times, f"{usage.peak_bytes / 1e6:.0f}", f"{usage.peak_bytes / triples:.1f}"]


def run(bench: Bench) -> None:
    header = ["Job", "Seconds", "÷ serdi", "Peak MB", "Bytes a triple"]
    for graph in bench.graphs.choose(["lubm50"]):
        print_table(f"The whole job on {graph}, k = 8", header, rows(bench, graph))
