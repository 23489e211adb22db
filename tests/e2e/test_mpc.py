"""Minimum property-cut against brute force, and against the figures of its paper."""

import itertools
import json
import random

import pytest
from graphs import Result, iri, links, text_of

PAPER = ["--attach", "literals", "--balance", "vertices"]


def fewest_crossing(triples, k, limit):
    """Over every way to give the vertices to k parts, none empty and none above the limit."""
    vertices = sorted({term for s, _, o in triples for term in (s, o)})
    best = None
    for parts in itertools.product(range(k), repeat=len(vertices) - 1):
        sizes = [(0, *parts).count(part) for part in range(k)]
        if min(sizes) > 0 and max(sizes) <= limit:
            owner = dict(zip(vertices, (0, *parts), strict=True))
            crossing = len({p for s, p, o in triples if owner[s] != owner[o]})
            best = crossing if best is None else min(best, crossing)
    return best


@pytest.mark.parametrize("seed", range(24))
def test_mpc_exact_equals_brute_force(gpart, emulated, seed):
    draw = random.Random(seed)
    k, n = (2, 12) if seed % 2 else (3, 9)
    triples = [t for v in range(n) for t in links([(v, draw.randrange(n))], f"p{v % 8}")]
    triples += [t for p in range(5) for t in links([draw.sample(range(n), 2)], f"p{p}")]
    imbalance = draw.choice([0, 0.35])
    device = ["--device", 0] if seed % 4 < 2 else ["--device", "cpu"]
    options = ["-a", "mpc-exact", "-k", k, "--imbalance", imbalance, *PAPER, *device]
    result = Result(gpart, triples, *options, env=emulated)
    expected = fewest_crossing(triples, k, int((1 + imbalance) * n / k))
    assert result.metrics["crossing_properties"] == expected
    gpart("verify", "out")


def test_an_exchange_undoes_a_greedy_trap(gpart):
    """`trap` is the cheapest alone, but with it `a` or `b` joins all, while those two agree."""
    triples = links([(v, v + 6) for v in range(6)], "trap")
    triples += links([(v, v + 1) for v in (0, 1, 2, 3, 6, 7, 9, 10)], "a")
    triples += links([(v, v + 1) for v in (1, 2, 3, 4, 6, 7, 8)], "b")
    result = Result(gpart, triples, "-a", "mpc", "-k", 2, *PAPER)
    assert result.manifest["crossing_predicates"] == [iri("trap")[1:-1]]


def test_components_that_each_fit_but_do_not_pack_are_given_back(gpart):
    triples = links([(f"{c}_{v}", f"{c}_0") for c in range(10) for v in range(1, 80)], "member")
    result = Result(gpart, triples, "-a", "mpc", *PAPER)
    assert result.metrics["crossing_properties"] == 1
    assert result.metrics["imbalance"] <= 1.03


def test_thousands_of_properties_stay_internal_but_for_the_one_that_joins_all(gpart, emulated):
    draw = random.Random(1)
    triples = links([(f"{c}_0", f"{c + 1}_0") for c in range(199)], "across")
    for p in range(3000):
        c = draw.randrange(200)
        triples += links([(f"{c}_{draw.randrange(8)}", f"{c}_{draw.randrange(8)}")], f"p{p}")
    owners = []
    for device in ("cpu", 0):
        result = Result(gpart, triples, "-a", "mpc", "--device", device, *PAPER, env=emulated)
        assert result.manifest["crossing_predicates"] == [iri("across")[1:-1]]
        owners.append(result.owners())
    assert owners[0] == owners[1]


def test_mpc_exact_refuses_too_many_properties(gpart):
    triples = [t for p in range(25) for t in links([(p, p + 100)], f"p{p}")]
    run = gpart("-", "-a", "mpc-exact", "-k", 2, "-o", "out", input=text_of(triples), status=1)
    assert "at most 24 properties, and this graph has 25" in run.stderr
    assert not (gpart.cwd / "out").exists()


def test_the_summary_names_the_crossing_properties(gpart):
    text = text_of(links([(v, v + 1) for v in range(50)], "knows"))
    assert "Crossing     knows\n" in gpart("-", "-a", "mpc", "-o", "chain", input=text).stdout


@pytest.mark.heavy
def test_real_graphs_need_no_more_crossing_properties_than_plain_greedy(gpart, shared):
    def crossing(graph):
        source = shared / "data" / f"{graph}.nt.zst"
        run = gpart(source, "-a", "mpc", "--json", "--no-shards", "--force", *PAPER)
        metrics = json.loads(run.stdout)["metrics"]
        assert metrics["imbalance"] <= 1.03
        return metrics["crossing_properties"]

    assert crossing("watdiv10") <= 17
    assert sum(map(crossing, ["npg", "nomisma", "codex", "wikipathways", "swdf"])) <= 68
