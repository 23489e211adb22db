"""Section 5 of the BRGP paper: its two forms beside METIS, and MLP followed by METIS."""

from collections.abc import Iterator

from perf.harness import REAL_GRAPHS, Bench, print_table

FORMS: dict[str, list[object]] = {
    "metis": ["--algo", "metis"],
    "mlp": ["--algo", "mlp"],
    "δ = 0.2": ["--no-refine", "--decay", 0.2],
    "δ by degree": ["--no-refine"],
}


def cell(bench: Bench, graph: str, options: list[object]) -> str:
    _, manifest = bench.jobs(
        bench.graphs.staged(graph), "--no-shards", "--balance", "vertices", *options
    )
    share = manifest["metrics"]["edge_cut"] / manifest["graph"]["links"]
    imbalance, seconds = manifest["metrics"]["imbalance"], manifest["seconds"]["partition"]
    return f"{share:.1%}, {imbalance:.3f}, {seconds:.2f} s"


def rows(bench: Bench, graphs: list[str]) -> Iterator[list[object]]:
    for graph in graphs:
        yield [graph, *(cell(bench, graph, options) for options in FORMS.values())]


def run(bench: Bench) -> None:
    title = "Share of links cut, imbalance in vertices, and time, k = 8"
    graphs = bench.graphs.choose(["lubm50", *REAL_GRAPHS])
    print_table(title, ["Graph", *FORMS], rows(bench, graphs))
