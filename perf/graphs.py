"""Where the graphs come from: the user's files, the folder of outside data, or the generator."""

import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from perf.usage import timed

GENERATED = re.compile(r"generated-lubm(\d+)")


@dataclass(frozen=True)
class Graphs:
    """`data` holds NAME.nt.zst, if it exists. `own` are the user's files, by their names."""

    gpart: Path
    data: Path
    scratch: Path
    own: dict[str, Path]

    def packed(self, graph: str) -> Path:
        return self.data / f"{graph}.nt.zst"

    def choose(self, usual: Sequence[str]) -> list[str]:
        """The user's files, or else the usual graphs. An absent LUBM is generated."""
        if self.own:
            return list(self.own)
        chosen = []
        for graph in usual:
            if self.packed(graph).exists():
                chosen.append(graph)
            elif GENERATED.fullmatch(stand_in := f"generated-{graph}"):
                chosen.append(stand_in)
            else:
                print(f"\nLeft out {graph}: there is no {self.packed(graph)}.")
        return chosen

    def text(self, graph: str) -> Path:
        """The graph as plain N-Triples, or as N-Quads if it has named graphs."""
        if graph in self.own:
            return self.converted(graph)
        path = self.scratch / f"{graph}.nt"
        if path.exists():
            return path
        if size := GENERATED.fullmatch(graph):
            timed([self.gpart, "generate", "lubm", size[1]], path)
        else:
            timed(["zstd", "-dc", self.packed(graph)], path)
        return path

    def converted(self, graph: str) -> Path:
        """A user's file may be in any syntax and codec. The shard of a single part is plain."""
        folder = self.scratch / "own" / graph
        if not folder.exists():
            folder.mkdir(parents=True)
            parts = folder / "parts"
            timed([self.gpart, self.own[graph], "-a", "hash", "-k1", "--device=cpu", "-o", parts])
            (shard,) = parts.glob("part-0000.n[tq]")
            shard.rename(folder / f"graph{shard.suffix}")
            shutil.rmtree(parts)
        (path,) = folder.iterdir()
        return path

    def staged(self, graph: str) -> Path:
        path = self.scratch / f"{graph}.h5"
        if not path.exists():
            source = self.own.get(graph, self.packed(graph))
            timed(
                [self.gpart, "stage", source if source.exists() else self.text(graph), "-o", path]
            )
        return path
