"""Queries under mpc at k = 8, process start included, beside pyoxigraph and Virtuoso.

GPART_PEER_SECONDS is a peer's time limit for a query. GPART_QUERY_GRAPHS chooses among the graphs.
"""

import csv
import functools
import multiprocessing
import os
import shutil
import statistics
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from perf.harness import Bench, print_table
from perf.peers import Oxigraph, Timing, Virtuoso, running
from perf.usage import measure, timed

LIMIT = float(os.environ.get("GPART_PEER_SECONDS", "10"))
LONG_SECONDS = 1.5  # a peer's query that takes longer is not repeated
LOOKUPS = ["lubm/q01", "lubm/q03", "lubm/q07"]
QUERIES = {
    "lubm50": ["lubm/q02", "lubm/q06", "lubm/q08", "lubm/q09", "lubm/q14", *LOOKUPS],
    "watdiv10": ["watdiv/C3"],
    "swdf": [
        "swdf/iswc-conf-paper",
        "swdf/iswc-conf-person",
        "swdf/iswc-index-organization",
        "swdf/lib-conf-person",
        "swdf/iswc-index-person",
        "swdf/lib-conf-paper",
    ],
}


@dataclass(frozen=True)
class Line:
    graph: str
    query: str
    rows: int
    seconds: float
    peak_bytes: int
    oxigraph: Timing
    virtuoso: Timing

    @property
    def ratio(self) -> float:
        if self.query in LOOKUPS:
            return self.seconds / self.virtuoso.seconds
        return self.seconds / min(self.oxigraph.seconds, self.virtuoso.seconds)

    def peer_cell(self, timing: Timing) -> str:
        if timing.rows is None:
            return f"no answer in {1000 * timing.seconds:,.0f}"
        wrong = "" if timing.rows == self.rows else f" ({timing.rows:,} rows)"
        return f"{1000 * timing.seconds:,.1f}{wrong}"

    def cells(self) -> list[str]:
        return [
            f"{self.graph} {Path(self.query).name}",
            f"{self.rows:,}",
            f"{1000 * self.seconds:,.1f}",
            self.peer_cell(self.oxigraph),
            self.peer_cell(self.virtuoso),
            f"{self.ratio:.2f}",
            f"{self.peak_bytes / 1e6:,.0f}",
        ]


def expected_rows(bench: Bench, graph: str, query: str) -> int:
    with open(bench.shared / "queries" / "expected.tsv") as file:
        table = {(r["graph"], r["query"]): r["rows"] for r in csv.DictReader(file, delimiter="\t")}
    return int(table[graph, f"{query}.rq"])


def best(timings: Iterator[Timing]) -> Timing:
    seen = []
    for timing in timings:
        seen.append(timing)
        if timing.rows is None or timing.seconds > LONG_SECONDS:
            break
    return min(seen, key=lambda timing: timing.seconds)


def time_gpart(bench: Bench, path: Path, rows: int) -> tuple[float, int]:
    """The first run, which may build the indexes, only has its rows counted.

    A look-up takes milliseconds, so the peak comes from a run that is not timed.
    """
    command = [bench.gpart, "query", bench.output, path, "--format", "tsv", "-j", bench.threads]
    answer = bench.scratch / "answer.tsv"
    timed(command, answer)
    with answer.open("rb") as file:
        found = sum(1 for _ in file) - 1
    if found != rows:
        raise RuntimeError(f"{path} gave {found} rows, not {rows}")
    answer.unlink()
    return min(timed(command) for _ in range(bench.repeats)), measure(command).peak_bytes


@functools.cache
def oxigraph_of(source: Path) -> Oxigraph:
    return Oxigraph(source)


def load_oxigraph(source: Path) -> None:
    oxigraph_of(source)


def ask_oxigraph(source: Path, text: str, repeats: int) -> Timing:
    return best(oxigraph_of(source).timings(text, repeats, LIMIT))


def lines_of(bench: Bench, graph: str, folder: Path) -> list[Line]:
    """The peers load side by side, but only one engine at a time answers."""
    paths = {query: bench.shared / "queries" / f"{query}.rq" for query in QUERIES[graph]}
    rows = {query: expected_rows(bench, graph, query) for query in paths}
    source = bench.graphs.text(graph)
    bench.job(source, "--algo", "mpc", "-k", 8, "--no-shards")
    ours = {query: time_gpart(bench, path, rows[query]) for query, path in paths.items()}
    shutil.rmtree(bench.output)
    texts = {query: path.read_text() for query, path in paths.items()}
    # The store has a process of its own, whose end frees it.
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as oxigraph:
        loaded = oxigraph.submit(load_oxigraph, source)
        with running(Virtuoso(folder, source, bench.threads)) as server:
            server.load()
            loaded.result()
            virtuoso = {q: best(server.timings(t, bench.repeats, LIMIT)) for q, t in texts.items()}
        theirs = {
            q: oxigraph.submit(ask_oxigraph, source, t, bench.repeats) for q, t in texts.items()
        }
    return [Line(graph, q, rows[q], *ours[q], theirs[q].result(), virtuoso[q]) for q in paths]


def run(bench: Bench) -> None:
    lines = []
    for graph in os.environ.get("GPART_QUERY_GRAPHS", ",".join(QUERIES)).split(","):
        with tempfile.TemporaryDirectory(dir=bench.scratch) as folder:
            lines += lines_of(bench, graph, Path(folder))
    header = ["Query", "Rows", "gpart", "pyoxigraph", "Virtuoso", "Ratio", "gpart's peak MB"]
    large = [line for line in lines if line.query not in LOOKUPS]
    print_table("Milliseconds, and the ratio to the faster peer", header, map(Line.cells, large))
    ratios = [line.ratio for line in large]
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.3f}, greatest {max(ratios):.2f}.")
    if lookups := [line.cells() for line in lines if line.query in LOOKUPS]:
        print_table("Milliseconds for look-ups, and the ratio to Virtuoso", header, lookups)
