"""Random queries on random placements of random graphs, against a naive evaluator.

GPART_QUERY_SEEDS=N runs N graphs, and GPART_QUERY_SEEDS=FIRST:END that range of them.
"""

import json
import os
import random
from collections import Counter
from dataclasses import dataclass
from urllib.parse import quote

import pytest
from graphs import text_of
from naive_sparql import Evaluator, TooLarge
from random_queries import draw_graph, draw_query, query_text, with_hubs

OWNERLESS = ["path-ax", "property", "random"]
METHODS = ["brgp", "mpc", "path", "shape", "schema", "mpc-exact", "path-bm", "path-hash", "hash"]
METHODS += ["auto", "metis", "mlp", *OWNERLESS]
WITH_OWNERS = ["brgp", "mpc", "path", "shape", "schema", "hash", "auto", "path-hash"]
QUERIES_PER_GRAPH = 25
SEEDS = range(*map(int, os.environ.get("GPART_QUERY_SEEDS", str(2 * len(METHODS))).split(":")))


@dataclass
class Trial:
    triples: list
    queries: list  # of (group, expected rows)
    options: list
    workload: list  # of texts: some of the queries


def draw_queries(draw, triples):
    """Four in five of those without answers are drawn again."""
    queries = []
    while len(queries) < QUERIES_PER_GRAPH:
        query = draw_query(draw, triples)
        try:
            rows = Evaluator(triples).group(query)
        except TooLarge:
            continue
        if rows or draw.random() < 0.2:
            queries.append((query, rows))
    return queries


def draw_options(draw, method):
    options = ["-a", method, "-k", draw.choice([1, 2, 2, 3, 3, 4, 5, 8, 70])]
    options += ["--attach", draw.choice(["literals,type"] * 3 + ["literals", "type", "none"])]
    options += ["--imbalance", draw.choice([0.03, 0.5]), "--seed", draw.randrange(100)]
    if method not in OWNERLESS and draw.random() < 0.6:
        ways = draw.choices(["forward", "reverse", "both"], k=draw.randint(1, 3))
        options += ["--hops", len(ways), "--direction", ",".join(ways)]
    return options


def draw_trial(seed):
    draw = random.Random(seed)
    triples = draw_graph(draw)
    queries = draw_queries(draw, triples)
    method = METHODS[seed % len(METHODS)]
    options, workload = draw_options(draw, method), []
    if method not in OWNERLESS and (seed + seed // len(METHODS)) % 2:
        workload = [query_text(query) for query, _ in draw.sample(queries, draw.randint(1, 12))]
        options += ["--workload", "log", "--max-replication", draw.choice([1.2, 2, 70])]
    return Trial(triples, queries, options, workload)


def draw_trial_with_hubs(seed):
    """Some hop or trail goes in reverse."""
    draw = random.Random(seed)
    triples = with_hubs(draw, draw_graph(draw))
    queries = draw_queries(draw, triples)
    options = ["-a", WITH_OWNERS[seed % len(WITH_OWNERS)], "-k", draw.choice([2, 3, 4, 5])]
    options += ["--split-hubs", "--imbalance", draw.choice([0.03, 0.5, 0.5])]
    options += ["--attach", draw.choice(["literals,type"] * 3 + ["literals", "type", "none"])]
    workload = []
    if seed % 3 == 2:
        workload = [query_text(query) for query, _ in draw.sample(queries, 12)]
        options += ["--workload", "log"]
    if not workload or draw.random() < 0.5:
        ways = draw.choices(["forward", "reverse", "both"], k=draw.randint(0, 2))
        ways.insert(draw.randint(0, len(ways)), draw.choice(["reverse", "both"]))
        options += ["--hops", len(ways), "--direction", ",".join(ways)]
    return Trial(triples, queries, options, workload)


def partition(gpart, triples, options):
    fixed = ["-o", "out", "--force", "--no-shards", "--device", "cpu", "-j", 1]
    gpart("-", *fixed, *options, input=text_of(triples))


def answer(gpart, text):
    lines = gpart("query", "out", "-e", text, "--format", "tsv").stdout.splitlines()
    header, *rows = (line.split("\t") for line in lines)
    return [{name: term for name, term in zip(header, row, strict=True) if term} for row in rows]


def wrong_answers(gpart, queries):
    for query, expected in queries:
        text = query_text(query)
        ours, theirs = (
            Counter(tuple(sorted(row.items())) for row in rows)
            for rows in (answer(gpart, text), expected)
        )
        if ours != theirs:
            yield f"{text}\n  extra {[*ours - theirs][:2]}\n  missing {[*theirs - ours][:2]}"


@pytest.mark.parametrize(
    "seed", [pytest.param(s, marks=pytest.mark.heavy if s >= len(METHODS) else []) for s in SEEDS]
)
def test_answers_equal_those_on_the_whole_graph(gpart, features, seed):
    trial = draw_trial(seed)
    if {"metis", "mlp"} & set(trial.options) and "metis" not in features:
        pytest.skip("this build has no METIS")
    if trial.workload:
        (gpart.cwd / "log").write_text("\n".join(map(quote, trial.workload)))
    partition(gpart, trial.triples, trial.options)
    if wrong := list(wrong_answers(gpart, trial.queries)):
        pytest.fail("\n".join([str(trial.options), *wrong]), pytrace=False)


@pytest.mark.parametrize(
    "seed", [pytest.param(s, marks=pytest.mark.heavy if s >= 6 else []) for s in SEEDS]
)
def test_answers_with_hubs_split_equal_those_on_the_whole_graph(gpart, seed):
    trial = draw_trial_with_hubs(seed)
    (gpart.cwd / "log").write_text("\n".join(map(quote, trial.workload)))
    partition(gpart, trial.triples, trial.options)
    gpart("verify", "out")
    if wrong := list(wrong_answers(gpart, trial.queries)):
        pytest.fail("\n".join([str(trial.options), *wrong]), pytrace=False)


def test_the_random_queries_catch_a_planner_that_ignores_hubs(gpart):
    """A manifest that names no predicate into a hub makes the planner walk those in reverse."""
    for seed in range(10):
        trial = draw_trial_with_hubs(seed)
        partition(gpart, trial.triples, ["-k", 4, "--split-hubs"])
        assert not list(wrong_answers(gpart, trial.queries))
        path = gpart.cwd / "out" / "manifest.json"
        manifest = json.loads(path.read_text())
        manifest["guarantee"]["hub_predicates"], manifest["format_version"] = [], 1
        path.write_text(json.dumps(manifest))
        if any(wrong_answers(gpart, trial.queries)):
            return
    pytest.fail("no query noticed")


@pytest.mark.parametrize("seed", range(6))
def test_every_query_that_the_manifest_calls_local_is_so_to_the_planner(gpart, seed):
    trial = draw_trial(seed)
    texts = [query_text(query) for query, _ in trial.queries]
    (gpart.cwd / "log").write_text("\n".join(map(quote, texts)))
    options = draw_options(random.Random(seed), METHODS[seed])
    partition(gpart, trial.triples, [*options, "--workload", "log"])
    counts = json.loads((gpart.cwd / "out" / "manifest.json").read_text())["workload"]
    left_out = {shape["name"] for shape in counts["left_out"]}
    rest = [text for line, text in enumerate(texts, 1) if f"log:{line}" not in left_out]
    plans = [gpart("query", "out", "-e", text, "--explain", "--json").stdout for text in rest]
    assert sum(json.loads(plan)["local"] for plan in plans) >= counts["local"] > len(texts) // 3
    gpart("verify", "out")


def test_the_random_queries_catch_a_planner_that_walks_rdf_type(gpart):
    """A manifest that calls types links makes the planner walk them, where no part has."""
    options = ["-a", "hash", "-k", 4, "--hops", 2, "--direction", "both"]
    for seed in range(10):
        trial = draw_trial(seed)
        partition(gpart, trial.triples, options)
        assert not list(wrong_answers(gpart, trial.queries))
        path = gpart.cwd / "out" / "manifest.json"
        manifest = json.loads(path.read_text())
        manifest["guarantee"]["attach"].remove("type")
        path.write_text(json.dumps(manifest))
        if any(wrong_answers(gpart, trial.queries)):
            return
    pytest.fail("no query noticed")
