"""Each CUDA kernel's registers, shared memory and spills, from ptxas. It needs no GPU."""

import re
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from perf.harness import Bench, print_table

ROOT = Path(__file__).resolve().parents[1]
ARCHITECTURE = "sm_80"
REPORT = re.compile(
    r"entry function '(\w+)'.*?(\d+) bytes spill stores.*?Used (\d+) registers([^\n]*)", re.DOTALL
)


def kernels_of(bench: Bench, source: Path) -> Iterator[tuple[str, int, int, int]]:
    flags = ["-std=c++17", "-O3", "--extended-lambda", f"-arch={ARCHITECTURE}", "-Xptxas=-v"]
    paths = [f"-I{ROOT}", f"-I{ROOT}/include", "-cubin", "-o", f"{bench.scratch}/kernel.cubin"]
    run = subprocess.run(
        ["nvcc", *flags, *paths, source], capture_output=True, text=True, check=True
    )
    for symbol, spills, registers, rest in REPORT.findall(run.stderr):
        name, shared = (
            re.search(r"\d([a-z_]+_kernel)", symbol),
            re.search(r"(\d+) bytes smem", rest),
        )
        yield (
            name[1] if name else "CUB",
            int(registers),
            int(shared[1]) if shared else 0,
            int(spills),
        )


def rows(bench: Bench) -> Iterator[list[object]]:
    for source in sorted((ROOT / "kernels" / "cuda").glob("*.cu")):
        forms = defaultdict(list)
        for name, *figures in kernels_of(bench, source):
            forms[name].append(figures)
        for name, all_figures in sorted(forms.items()):
            greatest = [f"{max(column):,}" for column in zip(*all_figures, strict=True)]
            yield [f"`{source.stem}`: `{name}`", len(all_figures), *greatest]


def run(bench: Bench) -> None:
    header = ["Kernel", "Forms", "Registers", "Shared bytes", "Spilled bytes"]
    print_table(f"The most that a form of each kernel uses, on {ARCHITECTURE}", header, rows(bench))
