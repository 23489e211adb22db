"""python -m perf [NAME...]: runs these benchmarks, or the usual two. Each is a module."""

import argparse
import importlib
import os
import tempfile
from pathlib import Path

from perf.harness import Bench

USUAL = ["job", "cut"]
BENCHMARKS = [*USUAL, "scale", "brgp_paper", "properties", "extremes", "queries"]
BENCHMARKS += ["auto", "ranks", "dry_run", "registers"]


def main() -> None:
    root = Path(__file__).resolve().parents[1]
    parser = argparse.ArgumentParser(prog="perf", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--device", default="cpu")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scratch", default="/dev/shm", help="a folder on tmpfs")
    parser.add_argument("--plot", type=Path, help="where `cut` draws its picture, as SVG")
    options = parser.parse_args()
    shared = Path(os.environ.get("GPART_SHARED", root.parent / "shared"))
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    if not (shared / "data").is_dir():
        parser.error(f"the graphs are not in {shared}/data; set GPART_SHARED")
    gpart = Path(os.environ.get("GPART_BIN", root / "build" / "gpart"))
    with tempfile.TemporaryDirectory(dir=options.scratch, prefix="gpart-bench-") as scratch:
        bench = Bench(
            gpart,
            shared,
            Path(scratch),
            options.threads,
            options.device,
            options.repeats,
            options.plot,
        )
        for name in options.names or USUAL:
            importlib.import_module(f"perf.{name}").run(bench)


main()
