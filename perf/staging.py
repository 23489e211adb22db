"""`gpart stage` on each form of dump, beside the tool that only unpacks or parses it."""

import re
import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from statistics import median

from perf.harness import Bench, print_table
from perf.usage import timed

MOST_PREFIXES = 50


def as_turtle(lines: Path, turtle: Path) -> None:
    """With prefixes for the commonest namespaces, and with `;` and `,`."""
    with open(lines, encoding="utf-8") as file:
        sample = "".join(islice(file, 0, None, 101))
    spaces = Counter(re.findall(r"<([^<>\s\"]*[/#])[^<>\s/#]*>", sample)).most_common(MOST_PREFIXES)
    joined = turtle.with_suffix(".joined")
    with open(joined, "wb") as out, open(lines, "rb") as source:
        for number, space in enumerate(
            sorted((space for space, _ in spaces), key=len, reverse=True)
        ):
            out.write(f"@prefix n{number}: <{space}> .\n".encode())
        shutil.copyfileobj(source, out)
    timed(["serdi", "-i", "turtle", "-o", "turtle", joined], turtle)
    joined.unlink()


def make_forms(lines: Path, folder: Path) -> dict[str, Path]:
    forms = {".nt": lines} | {
        form: folder / f"graph{form}" for form in (".nt.gz", ".nt.bz2", ".ttl", ".ttl.bz2", ".rdf")
    }
    as_turtle(lines, forms[".ttl"])
    timed(["gzip", "-c", lines], forms[".nt.gz"])
    timed(["lbzip2", "-c", lines], forms[".nt.bz2"])
    timed(["lbzip2", "-c", forms[".ttl"]], forms[".ttl.bz2"])
    timed(["rapper", "-q", "-i", "ntriples", "-o", "rdfxml", lines], forms[".rdf"])
    return forms


def rows(bench: Bench) -> Iterator[list[object]]:
    staged, folder = bench.scratch / "staged.h5", bench.scratch / "forms"

    def seconds(command: Sequence[object]) -> float:
        runs = []
        for _ in range(bench.repeats):
            staged.unlink(missing_ok=True)
            runs.append(timed(command))
        return median(runs)

    unpack = ["lbzip2", f"-n{bench.threads}", "-dc"]
    peers = {
        ".nt.gz": ["igzip", "-dc"],
        ".nt.bz2": unpack,
        ".ttl": ["serdi", "-i", "turtle"],
        ".ttl.bz2": unpack,
        ".rdf": ["xmllint", "--stream", "--noout"],
    }
    for graph in bench.graphs.choose(["npg", "genes", "lubm10"]):
        folder.mkdir()
        own = {}
        for form, path in make_forms(bench.graphs.text(graph), folder).items():
            own[form] = seconds([bench.gpart, "stage", "-j", bench.threads, path, "-o", staged])
            if form not in peers:
                yield [graph, f"`{form}`", f"{own[form]:.2f}", "", ""]
                continue
            peer = seconds([*peers[form], path])
            plain = form.removesuffix(".bz2")
            name, yardstick = (
                (f"lbzip2 + `{plain}`", peer + own[plain])
                if plain != form
                else ("xmllint", peer)
                if form == ".rdf"
                else ("`.nt`", own[".nt"])
            )
            ratio = f"{own[form] / yardstick:.2f} × {name}"
            yield ["", f"`{form}`", f"{own[form]:.2f}", f"{peers[form][0]} {peer:.2f}", ratio]
        shutil.rmtree(folder)


def run(bench: Bench) -> None:
    print_table(
        "Staging each form", ["Graph", "Form", "Seconds", "Beside it", "Ratio"], rows(bench)
    )
