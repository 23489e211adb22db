"""What a job's CUDA kernels do, as the PTX interpreter counts it. These are counts, not times."""

import csv
import re
from collections import Counter, defaultdict
from pathlib import Path

from perf.harness import Bench, print_table
from perf.usage import timed

PROCESSORS = 108  # of an A100; they bound the grids
LISTED = 12
NOISE = re.compile(r"^void |\b(gp|ops)::|\(anonymous namespace\)::|(?<=\d)u\b")

Counts = Counter[str]


def short_name(signature: str) -> str:
    """A kernel that runs a lambda is named with the function that defines the lambda."""
    text = NOISE.sub("", signature)
    kernel, caller = re.search(r"(\w+)[<(]", text), re.search(r"(\w+)\(", text)
    if not kernel:
        return text
    if text.startswith("cub::"):
        return f"CUB's `{kernel[1]}`"
    if caller and "{lambda" in text:
        return f"`{kernel[1]}` in `{caller[1]}`"
    return f"`{text.partition('(')[0]}`"


def count_job(bench: Bench, graph: Path) -> dict[str, Counts]:
    """The counts of `brgp -k 8` by kernel. Forms with the same short name are added up."""
    table = bench.scratch / "counts.tsv"
    module = bench.gpart.parent / "tests" / "libgpart-cuda-ptx.so"
    settings = [f"GPART_CUDA_MODULE={module.resolve()}", f"GPART_EMULATOR_COUNTS={table}"]
    settings += [f"GPART_EMULATOR_PROCESSORS={PROCESSORS}"]
    options = ["-a", "brgp", "-k", 8, "--device", 0, "-j", bench.threads, "--force"]
    timed(["env", *settings, bench.gpart, graph, *options, "-o", bench.output])
    kernels: dict[str, Counts] = defaultdict(Counter)
    with table.open() as lines:
        for row in csv.DictReader(lines, delimiter="\t"):
            name = short_name(row.pop("kernel"))
            kernels[name].update({column: int(value) for column, value in row.items()})
    return kernels


def ratio(part: int, whole: int) -> str:
    return f"{part / whole:.1f}" if whole else ""


def row_of(name: str, counts: Counts, requested_sectors: int) -> list[object]:
    return [
        name,
        f"{counts['launches']:,}",
        f"{counts['instructions']:,}",
        ratio(counts["lane_instructions"], counts["instructions"]),
        f"{counts['sectors']:,}",
        ratio(requested_sectors, counts["requests"]),
    ]


def report(graph: str, kernels: dict[str, Counts]) -> None:
    total = sum(kernels.values(), Counter[str]())
    requested = sum(counts["sectors"] for counts in kernels.values() if counts["requests"])

    def share(name: str) -> float:
        return sum(kernels[name][c] / max(total[c], 1) for c in ("instructions", "sectors"))

    costliest = sorted(kernels, key=share, reverse=True)[:LISTED]
    rows = [row_of("The whole job", total, requested)]
    rows += [row_of(name, kernels[name], kernels[name]["sectors"]) for name in costliest]
    header = ["Kernel", "Launches", "Warp instructions", "Lanes", "Sectors", "Sectors a request"]
    print_table(f"The interpreter's counts for `brgp -k 8` on {graph}", header, rows)


def run(bench: Bench) -> None:
    for graph in bench.graphs.choose(["lubm10"]):
        report(graph, count_job(bench, bench.graphs.staged(graph)))
