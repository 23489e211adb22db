"""python -m perf [NAME...]: runs these benchmarks, or the usual two. Each is a module."""

import argparse
import importlib
import os
import tempfile
from pathlib import Path

from perf.graphs import Graphs
from perf.harness import Bench

USUAL = ["job", "cut"]
BENCHMARKS = [*USUAL, "scale", "brgp_paper", "properties", "extremes", "queries"]
BENCHMARKS += ["staging", "hubs", "auto", "ranks", "dry_run", "registers", "kernels"]
WITH_QUERIES = {"queries", "auto", "ranks"}


def main() -> None:
    root = Path(__file__).resolve().parents[1]
    parser = argparse.ArgumentParser(prog="perf", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--device", default="cpu")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scratch", default="/dev/shm", help="a folder on tmpfs")
    parser.add_argument("--plot", type=Path, help="where `cut` draws its picture, as SVG")
    parser.add_argument(
        "--graph",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="an RDF file for job, cut, staging, hubs, brgp_paper, dry_run and kernels, "
        "in place of their usual graphs; may be repeated",
    )
    options = parser.parse_args()
    shared = Path(os.environ.get("GPART_SHARED", root.parent / "shared"))
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    has_queries = (shared / "data").is_dir() and (shared / "queries").is_dir()
    if (tied := WITH_QUERIES & set(options.names)) and (options.graph or not has_queries):
        parser.error(
            f"{', '.join(sorted(tied))}: only for the graphs and queries in {shared}, "
            "which GPART_SHARED names"
        )
    if absent := [str(path) for path in options.graph if not path.exists()]:
        parser.error(f"no such graph: {', '.join(absent)}")
    own = {path.name: path.resolve() for path in options.graph}
    if len(own) < len(options.graph):
        parser.error("two graphs have the same file name")
    gpart = Path(os.environ.get("GPART_BIN", root / "build" / "gpart"))
    with tempfile.TemporaryDirectory(dir=options.scratch, prefix="gpart-bench-") as scratch:
        bench = Bench(
            gpart,
            shared,
            Graphs(gpart, shared / "data", Path(scratch), own),
            Path(scratch),
            options.threads,
            options.device,
            options.repeats,
            options.plot,
        )
        for name in options.names or USUAL:
            importlib.import_module(f"perf.{name}").run(bench)


main()
