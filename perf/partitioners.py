"""The peers among graph partitioners, and an independent measure of their results."""

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from perf.usage import measure

IMBALANCE = 0.03

Array = Any
Partition = tuple[Array, float]  # each vertex's part, and the seconds of partitioning alone


@dataclass(frozen=True)
class Graph:
    """A file in METIS's format, with vertex and edge weights."""

    path: Path
    vertex_weights: Array
    sources: Array
    targets: Array
    edge_weights: Array

    def cut(self, parts: Array) -> int:
        return int(self.edge_weights[parts[self.sources] != parts[self.targets]].sum()) // 2

    def imbalance(self, parts: Array, k: int) -> float:
        loads = np.bincount(parts, self.vertex_weights)
        return float(loads.max() * k / loads.sum())


def read_graph(path: Path) -> Graph:
    body = path.read_bytes().partition(b"\n")[2]
    degrees = np.array([line.count(b" ") // 2 for line in body.splitlines()])
    numbers = np.fromstring(body, dtype=np.int64, sep=" ")
    is_weight = np.zeros(len(numbers), dtype=bool)
    is_weight[np.cumsum(2 * degrees + 1) - 2 * degrees - 1] = True
    arcs, sources = numbers[~is_weight], np.repeat(np.arange(len(degrees)), degrees)
    return Graph(path, numbers[is_weight], sources, arcs[::2] - 1, arcs[1::2])


def metis(path: Path, k: int, threads: int, seed: int) -> Partition:
    log = path.with_suffix(".log")
    measure(["gpmetis", f"-ufactor={round(1000 * IMBALANCE)}", f"-seed={seed}", path, k], log)
    seconds = float(re.findall(r"Partitioning:\s+([\d.]+) sec", log.read_text())[0])
    return np.fromfile(f"{path}.part.{k}", dtype=np.int64, sep="\n"), seconds


def kaminpar(path: Path, k: int, threads: int, seed: int) -> Partition:
    import kaminpar as peer

    peer.reseed(seed)
    instance = peer.KaMinPar(num_threads=threads, ctx=peer.default_context())
    graph = peer.load_graph(str(path), peer.GraphFileFormat.METIS, compress=False)
    start = time.perf_counter()
    parts = instance.compute_partition(graph, k=k, eps=IMBALANCE)
    seconds = time.perf_counter() - start
    return np.array(parts), seconds


def mtkahypar(path: Path, k: int, threads: int, seed: int) -> Partition:
    import mtkahypar as peer

    instance = peer.initialize(threads)
    context = instance.context_from_preset(peer.PresetType.DEFAULT)
    context.set_partitioning_parameters(k, IMBALANCE, peer.Objective.CUT)
    context.logging = False
    peer.set_seed(seed)
    graph = instance.graph_from_file(str(path), context, peer.FileFormat.METIS)
    start = time.perf_counter()
    result = graph.partition(context)
    seconds = time.perf_counter() - start
    return np.array(result.get_partition()), seconds


PEERS = {"METIS": metis, "KaMinPar": kaminpar, "Mt-KaHyPar": mtkahypar}


def run_peer(name: str, path: Path, k: int, threads: int, seed: int) -> Partition:
    """Each run has a process of its own, so that no peer's idle threads disturb the next."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as process:
        return process.submit(PEERS[name], path, k, threads, seed).result()
