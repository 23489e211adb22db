"""Whether time follows size on a long RDF list, one cycle and one hub."""

from collections.abc import Callable, Iterator

from perf.harness import Bench, print_table
from perf.usage import measure

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
METHODS = ["brgp", "mpc", "path", "path-bm", "path-hash", "shape", "schema"]
SHAPES: dict[str, tuple[int, Callable[[int, int], str]]] = {
    "list": (
        1_000_000,
        lambda i, _: f"_:n{i} <{RDF}first> <urn:i:{i}> .\n_:n{i} <{RDF}rest> _:n{i + 1} .\n",
    ),
    "cycle": (1_000_000, lambda i, n: f"<urn:v:{(i + 1) % n}> <urn:p> <urn:v:{i}> .\n"),
    "hub": (5_000_000, lambda i, _: f"<urn:v:{i}> <urn:p> <urn:hub> .\n"),
}


def seconds_by_method(bench: Bench, size: int, line: Callable[[int, int], str]) -> list[float]:
    text, staged = bench.scratch / "extreme.nt", bench.scratch / "extreme.h5"
    with text.open("w") as out:
        out.writelines(line(i, size) for i in range(size))
    measure([bench.gpart, "stage", text, "-o", staged, "--force"])
    times = [bench.jobs(staged, "--algo", m, "--no-shards")[1]["seconds"] for m in METHODS]
    return [seconds["partition"] + seconds["replicate"] for seconds in times]


def rows(bench: Bench) -> Iterator[list[object]]:
    for name, (size, line) in SHAPES.items():
        quarter, whole = (seconds_by_method(bench, n, line) for n in (size // 4, size))
        cells = [f"{w:.2f} s, {w / q:.1f} ×" for q, w in zip(quarter, whole, strict=True)]
        yield [f"{name} of {size:,}", *cells]


def run(bench: Bench) -> None:
    print_table("Time, and its growth from a quarter of the size", ["Graph", *METHODS], rows(bench))
