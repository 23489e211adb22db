"""Cut and time of brgp at each effort, beside METIS, KaMinPar and Mt-KaHyPar."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import geometric_mean, median

from perf.harness import GRAPHS, Bench, print_table
from perf.partitioners import PEERS, Graph, read_graph, run_peer
from perf.usage import measure

EFFORTS = ["fast", "default", "strong"]
PARTS = [8, 64]


@dataclass(frozen=True)
class Outcome:
    cut: float
    seconds: float
    imbalance: float

    def __str__(self) -> str:
        over = f", imbalance {self.imbalance:.3f}" if self.imbalance > 1.0305 else ""
        return f"{self.cut:,.0f} ({self.seconds:.2f}{over})"


Row = dict[str, Outcome]


def one_run(bench: Bench, name: str, graph: Graph, who: str, k: int, seed: int) -> Outcome:
    if who in PEERS:
        parts, seconds = run_peer(who, graph.path, k, bench.threads, seed)
        return Outcome(graph.cut(parts), seconds, graph.imbalance(parts, k))
    options = ["-k", k, "--no-shards", "--seed", seed, "--effort", who]
    _, manifest = bench.job(bench.graphs.staged(name), *options)
    metrics = manifest["metrics"]
    return Outcome(metrics["edge_cut"], manifest["seconds"]["partition"], metrics["imbalance"])


def median_run(bench: Bench, name: str, graph: Graph, who: str, k: int) -> Outcome:
    runs = [one_run(bench, name, graph, who, k, seed) for seed in range(bench.repeats)]
    cut, seconds = median(r.cut for r in runs), median(r.seconds for r in runs)
    return Outcome(cut, seconds, max(r.imbalance for r in runs))


def measured(
    bench: Bench, names: list[str], rows: dict[tuple[str, int], Row]
) -> Iterator[list[object]]:
    for name in names:
        path = bench.scratch / "graph.metis"
        measure([bench.gpart, "export", bench.graphs.staged(name), "--format", "metis"], path)
        graph = read_graph(path)
        for k in PARTS:
            rows[name, k] = {w: median_run(bench, name, graph, w, k) for w in [*EFFORTS, *PEERS]}
            yield [name, k, *rows[name, k].values()]


def ratios(rows: list[Row], who: str, peer: str) -> tuple[float, float]:
    """Of the cuts and of the times, as geometric means."""
    return (
        geometric_mean(row[who].cut / row[peer].cut for row in rows),
        geometric_mean(row[who].seconds / row[peer].seconds for row in rows),
    )


def plot(bench: Bench, rows: list[Row]) -> None:
    import matplotlib

    matplotlib.use("svg")
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "gpart"})
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(6.4, 3.6), layout="constrained")
    for who in [*EFFORTS, *PEERS]:
        cut, seconds = ratios(rows, who, "KaMinPar")
        axes.plot(seconds, cut, "o", color="gray" if who in PEERS else "tab:blue")
        label = who if who in PEERS else f"gpart, {who}"
        axes.annotate(label, (seconds, cut), (0, 7), textcoords="offset points", ha="center")
    axes.set(xscale="log", xlabel="Time ÷ KaMinPar's", ylabel="Edge cut ÷ KaMinPar's")
    axes.margins(0.15)
    figure.savefig(str(bench.plot), metadata={"Date": None, "Creator": None})


def run(bench: Bench) -> None:
    rows: dict[tuple[str, int], Row] = {}
    names = bench.graphs.choose(GRAPHS)
    header = ["Graph", "k", *EFFORTS, *PEERS]
    print_table("Edge cut (seconds of partitioning)", header, measured(bench, names, rows))
    every = list(rows.values())
    large = {name: [rows[name, k] for k in PARTS] for name in names if name.endswith("lubm50")}
    comparisons = [
        ("`fast` ÷ KaMinPar", ratios(every, "fast", "KaMinPar")),
        ("`default` ÷ KaMinPar", ratios(every, "default", "KaMinPar")),
        ("`default` ÷ METIS", ratios(every, "default", "METIS")),
        *((f"`default` ÷ METIS, on {n}", ratios(r, "default", "METIS")) for n, r in large.items()),
        ("`strong` ÷ Mt-KaHyPar", ratios(every, "strong", "Mt-KaHyPar")),
    ]
    cells = [[name, f"{cut:.3f}", f"{seconds:.2f}"] for name, (cut, seconds) in comparisons]
    print_table("Geometric means", ["Ratio", "Cut", "Time"], cells)
    worst = max(row["default"].cut / row["METIS"].cut for row in every)
    print(f"\nThe default's greatest cut is {worst:.3f} times METIS's.")
    if bench.plot:
        plot(bench, every)
