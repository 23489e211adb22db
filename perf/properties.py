"""How mpc's time grows with the number of properties, on random graphs of one size."""

import random
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

from perf.harness import Bench, print_table

TRIPLES, VERTICES = 5_000_000, 1_000_000


def write_graph(path: Path, properties: int, skew: int) -> None:
    """The property of rank r has a share in proportion to 1 / r ** skew, and at least one link."""
    draw = random.Random(properties)
    shares = list(accumulate(1 / rank**skew for rank in range(1, properties + 1)))
    drawn = draw.choices(range(properties), cum_weights=shares, k=TRIPLES - properties)
    with path.open("w") as out:
        out.writelines(
            f"<urn:v:{int(draw.random() * VERTICES)}> <urn:p:{p}> "
            f"<urn:v:{int(draw.random() * VERTICES)}> .\n"
            for p in [*range(properties), *drawn]
        )


def rows(bench: Bench) -> Iterator[list[object]]:
    path = bench.scratch / "properties.nt"
    for skew, name in enumerate(["equal", "Zipf"]):
        seconds = []
        for properties in (100, 100_000):
            write_graph(path, properties, skew)
            seconds.append(bench.jobs(path, "--algo", "mpc")[0].seconds)
        yield [name, f"{seconds[0]:.2f}", f"{seconds[1]:.2f}", f"{seconds[1] / seconds[0]:.2f}"]
    path.unlink()


def run(bench: Bench) -> None:
    header = ["Sizes of the properties", "100 properties", "100,000", "Ratio"]
    print_table("Seconds for the whole mpc job on 5 million triples", header, rows(bench))
