"""The manual's way to ask a store for each shard, and count no replica twice."""

import json
import re
import subprocess

import pyoxigraph as ox
import pytest
from graphs import Result, iri, links, mixed, text_of

PATTERN = f"?x {iri('p0')} ?y . ?y {iri('p1')} ?z"


def rows(store, pattern):
    return [tuple(map(str, row)) for row in store.query(f"SELECT ?x ?z {{ {pattern} }}")]


@pytest.mark.parametrize("options", [[], ["--direction", "both,both", "--split-hubs"]])
def test_a_store_for_each_shard_gives_each_solution_once(gpart, root, options):
    manual = (root / "docs" / "cluster.md").read_text()
    program = re.search(r"awk -F '\\t' '(.*)'", manual)[1]
    guard = re.search(r"`(GRAPH .*?)`", manual)[1]
    triples = mixed(40, 400, 2, seed=1)
    triples += links([(v, "hub") for v in range(40)], "p0") + links([("hub", 1)], "p1")
    assert bool(Result(gpart, triples, "-a", "shape", "-k", 4, *options).manifest["hubs"]) == bool(
        options
    )
    plan = gpart("query", "out", "-e", f"SELECT * {{ {PATTERN} }}", "--explain", "--json").stdout
    (subquery,) = json.loads(plan)["plan"]
    guard = guard.replace("?x", subquery["root"])
    owners = gpart("export", "out", "--format", "owners").stdout
    guarded, plain = [], []
    for part in range(4):
        awk = ["awk", "-F", "\t", program.replace("== 3", f"== {part}")]
        owned = subprocess.run(awk, input=owners, text=True, capture_output=True, check=True).stdout
        store = ox.Store()
        store.load(path=gpart.cwd / "out" / f"part-{part:04}.nt")
        store.load(owned, ox.RdfFormat.N_TRIPLES, to_graph=ox.NamedNode("urn:gpart:owned"))
        guarded += rows(store, f"{PATTERN} {guard}")
        plain += rows(store, PATTERN)
    whole = ox.Store()
    whole.load(text_of(triples), ox.RdfFormat.N_TRIPLES)
    assert sorted(guarded) == sorted(rows(whole, PATTERN))
    assert len(plain) > len(guarded) > 0
