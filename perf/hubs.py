"""What --split-hubs gives in even shards, and what it costs in time and in locality."""

import json
from collections.abc import Iterator
from statistics import geometric_mean, median

from perf.harness import GRAPHS, Bench, Manifest, print_table
from perf.usage import timed


def partitioned(bench: Bench, graph: str, *options: object) -> tuple[float, Manifest]:
    """The median seconds of partitioning and replicating, and the manifest."""
    source = bench.graphs.staged(graph)
    runs = [bench.job(source, "--no-shards", *options)[1] for _ in range(bench.repeats)]
    return median(run["seconds"]["partition"] + run["seconds"]["replicate"] for run in runs), runs[
        0
    ]


def storage(manifest: Manifest) -> str:
    metrics = manifest["metrics"]
    return f"{metrics['replication']:.3f} / {metrics['stored_imbalance']:.3f}"


def local_shares(bench: Bench, graph: str, k: int) -> dict[str, str]:
    """Of the sampled queries, by the row's name in `gpart compare`."""
    table = bench.scratch / "compare.json"
    settings = ["-k", k, "-j", bench.threads, "--device", bench.device]
    timed([bench.gpart, "compare", bench.graphs.staged(graph), *settings, "--json"], table)
    rows = json.loads(table.read_text())["methods"]
    return {row["algo"]: f"{row['local_share']:.2f}" for row in rows if not row["refused"]}


def rows(bench: Bench) -> Iterator[list[object]]:
    ratios = []
    for graph in bench.graphs.choose([*GRAPHS, "genes"]):
        for k in (8, 64):
            plain_seconds, plain = partitioned(bench, graph, "-k", k)
            seconds, split = partitioned(bench, graph, "-k", k, "--split-hubs")
            mpc = bench.job(
                bench.graphs.staged(graph), "-k", k, "-a", "mpc", "--split-hubs", "--no-shards"
            )[1]
            local = local_shares(bench, graph, k)
            ratios.append(seconds / plain_seconds)
            yield [
                graph,
                k,
                split["hubs"]["count"] if split["hubs"] else 0,
                storage(plain),
                storage(split),
                f"{ratios[-1]:.2f}",
                f"{local['brgp']} → {local['brgp+split-hubs']}",
                storage(mpc),
                f"{local['mpc']} → {local['mpc+split-hubs']}",
            ]
    yield ["Geometric mean", "", "", "", "", f"{geometric_mean(ratios):.2f}", "", "", ""]


def run(bench: Bench) -> None:
    header = [
        "Graph",
        "k",
        "Hubs",
        "`brgp`",
        "Split",
        "Time ÷ plain",
        "Local",
        "`mpc`, split",
        "Local",
    ]
    print_table("Even shards: replication / stored imbalance", header, rows(bench))
