"""The edge cut of brgp beside that of METIS, on the same graph and balance."""

import re
import statistics

from perf.harness import GRAPHS, Bench, measure, print_table

PARTS = 8


def metis_cut(bench: Bench, graph: str) -> float:
    exported, log = bench.scratch / "graph.metis", bench.scratch / "metis.log"
    measure([bench.gpart, "export", bench.staged(graph), "--format", "metis"], exported)
    cuts = []
    for seed in range(bench.repeats):
        measure(["gpmetis", "-ufactor=30", f"-seed={seed}", exported, PARTS], log)
        cuts.append(int(re.findall(r"Edgecut: (\d+)", log.read_text())[0]))
    return statistics.median(cuts)


def run(bench: Bench) -> None:
    rows: list[list[object]] = []
    ratios = []
    for graph in GRAPHS:
        metrics = [
            bench.job(bench.staged(graph), "-k", PARTS, "--no-shards", "--seed", seed)[1]["metrics"]
            for seed in range(bench.repeats)
        ]
        cut, peer = statistics.median(m["edge_cut"] for m in metrics), metis_cut(bench, graph)
        ratios.append(cut / peer)
        imbalance = max(m["imbalance"] for m in metrics)
        rows.append([graph, f"{cut:,.0f}", f"{peer:,.0f}", f"{cut / peer:.3f}", f"{imbalance:.4f}"])
    rows.append(["geometric mean", "", "", f"{statistics.geometric_mean(ratios):.3f}", ""])
    print_table(f"Edge cut, k = {PARTS}", ["Graph", "brgp", "METIS", "Ratio", "Imbalance"], rows)
