"""The outside queries on the outside graphs. GPART_ALL_QUERIES=1 adds the large ones."""

import csv
import json
import os
import re
import shutil
import subprocess

import pyoxigraph as ox
import pytest
from answers import Term, bag_difference, by_value, read_results, table_of

pytestmark = pytest.mark.heavy

EVERYTHING = bool(os.environ.get("GPART_ALL_QUERIES"))
METHODS = ["brgp", "mpc", "path", "shape", "schema"]
BASELINES = ["hash", "property", "random"]
GRAPHS = ["lubm1", "swdf", "wikipathways", "nomisma", "watdiv10"]
LARGE_GRAPHS = ["lubm10", "lubm50"] if EVERYTHING else []
HUGE_QUERIES = {"swdf/lib-conf-paper.rq", "swdf/iswc-index-person.rq"}
SUBJECT_STARS = {"q01", "q03", "q04", "q05", "q06", "q10", "q13", "q14"}


def expected_rows(shared, graph):
    with open(shared / "queries" / "expected.tsv") as file:
        table = csv.DictReader(file, delimiter="\t")
        counts = {row["query"]: row["rows"] for row in table if row["graph"] == graph}
    return {name: rows for name, rows in counts.items() if EVERYTHING or name not in HUGE_QUERIES}


def stage(gpart, shared, graph):
    gpart("stage", shared / "data" / f"{graph}.nt.zst", "-o", "graph.h5")


def partition(gpart, *options):
    gpart("graph.h5", "-k", 8, "-o", "out", "--force", "--no-shards", "--device", "cpu", *options)


def load_peer(shared, graph):
    command = ["zstd", "-dc", shared / "data" / f"{graph}.nt.zst"]
    store = ox.Store()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as unpacker:
        store.load(unpacker.stdout, ox.RdfFormat.N_TRIPLES, lenient=True)
    return store


def comparable(text, rows):
    """Takes out what the specification leaves free, and the peer's respelling of values."""
    concatenated = re.findall(r'SEPARATOR="(.*?)"\s*\)\s*as\s+\?(\w+)', text, re.I)
    separators = {name: separator for separator, name in concatenated}
    sampled = re.findall(r"SAMPLE\(\?\w+\)\s*as\s+\?(\w+)", text, re.I)

    def settle(name, term):
        if name in separators:
            return Term("pieces", tuple(sorted(term.value.split(separators[name]))))
        return Term("sample", "") if name in sampled else by_value(term)

    return [{name: settle(name, term) for name, term in row.items()} for row in rows]


def fault_of(gpart, path, count, reference, checked):
    """`checked` has the answers that were found right before, as sorted lines."""
    if count == "refused":
        message = gpart("query", "out", path, status=1).stderr
        return None if "?pages" in message else message
    output = gpart("query", "out", path, "--format", "tsv", text=False).stdout
    lines = sorted(output.split(b"\n")[:-1])
    if len(lines) - 1 != int(count):
        return f"{len(lines) - 1} rows for {count}"
    if reference is None or checked.get(path) == lines:
        return None
    text, (variables, rows) = path.read_text(), read_results(output, "tsv")
    if variables != reference[0]:
        return f"the variables {sorted(variables)}"
    fault = bag_difference(comparable(text, rows), comparable(text, reference[1]))
    checked[path] = None if fault else lines
    return fault


@pytest.mark.parametrize("graph", GRAPHS + LARGE_GRAPHS)
def test_every_method_gives_the_expected_answers(gpart, shared, graph):
    counts, folder = expected_rows(shared, graph), shared / "queries"
    assert counts
    references, checked, faults = {}, {}, []
    if graph in GRAPHS:
        peer = load_peer(shared, graph)
        for name in counts.keys() - HUGE_QUERIES:
            if counts[name] != "refused":
                references[name] = table_of(peer.query((folder / name).read_text()))
    stage(gpart, shared, graph)
    split = [
        "brgp --split-hubs -k 64",
        *(["mpc --split-hubs -k 64", "brgp --split-hubs"] if EVERYTHING else []),
    ]
    for method in METHODS + split + (BASELINES if EVERYTHING or graph == "lubm1" else []):
        partition(gpart, "-a", *method.split())
        for name, count in counts.items():
            if fault := fault_of(gpart, folder / name, count, references.get(name), checked):
                faults.append(f"{method}, {name}: {fault}")
    shutil.rmtree(gpart.cwd / "out")
    if faults:
        pytest.fail("\n".join(faults), pytrace=False)


def test_the_lubm_queries_are_local(gpart, shared):
    stage(gpart, shared, "lubm50")  # with fewer universities, mpc must cut some to balance
    paths = sorted((shared / "queries" / "lubm").glob("*.rq"))

    def local(*options):
        partition(gpart, "-a", *options)
        plans = {path.stem: gpart("query", "out", path, "--explain", "--json") for path in paths}
        return {name for name, run in plans.items() if json.loads(run.stdout)["local"]}

    assert len(local("mpc")) == 14
    assert len(local("path")) == 14
    assert len(local("shape", "--direction", "both")) == 14
    assert len(local("shape")) >= 13
    assert SUBJECT_STARS <= local("hash") <= {path.stem for path in paths} - {"q09"}
