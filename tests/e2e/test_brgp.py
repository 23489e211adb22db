"""BRGP's cut and its promise of balance, on graphs whose best partition is known."""

from collections import Counter

import pytest
from graphs import TYPE, Result, iri, links, mixed, planted


@pytest.mark.parametrize("options", [[], ["--no-refine"], ["--no-refine", "--decay", "0.2"]])
@pytest.mark.parametrize(("k", "size"), [(4, 300), (8, 1000), (13, 100)])
def test_planted_clusters_are_recovered(gpart, options, k, size):
    result = Result(gpart, planted(k, size, 6, k * size // 20, seed=k), "-k", k, *options)
    clusters = Counter((term.split("_")[0], part) for term, part in result.owners().items())
    largest = clusters.most_common(k)
    assert len({part for (_, part), _ in largest}) == k
    assert sum(count for _, count in largest) >= (0.97 if options else 1) * k * size


def test_a_grid_is_cut_nearly_as_by_straight_lines(gpart):
    side = 80
    cells = [(x, y) for x in range(side) for y in range(side - 1)]
    pairs = [(f"{x}_{y}", f"{x}_{y + 1}") for x, y in cells]
    pairs += [(f"{y}_{x}", f"{y + 1}_{x}") for x, y in cells]
    result = Result(gpart, links(pairs), "-k", 4, "--balance", "vertices")
    assert result.metrics["edge_cut"] <= 1.25 * 2 * side


@pytest.mark.parametrize("options", [[], ["--no-refine"]])
@pytest.mark.parametrize("k", [2, 7, 100])
@pytest.mark.parametrize(
    "pairs",
    [
        [(v, "hub") for v in range(20000)],
        [(v, v + 1) for v in range(20000)],
        [(v, v) for v in range(20000)],
        [(v, -v) for v in range(1, 10000)],
    ],
    ids=["star", "chain", "loops", "pairs"],
)
def test_every_part_is_used_and_within_the_bound(gpart, pairs, k, options):
    owners = Result(gpart, links(pairs), "-k", k, "--no-shards", *options).owners()
    sizes = Counter(owners.values())
    assert len(sizes) == k
    assert max(sizes.values()) <= 1.03 * len(owners) / k


def test_more_parts_than_vertices_gives_each_its_own(gpart):
    owners = Result(gpart, links([(0, 1), (1, 2), (2, 0)]), "-k", 9).owners()
    assert len(set(owners.values())) == 3


def test_a_vertex_too_heavy_for_any_part_is_named_and_left_alone(gpart):
    result = Result(gpart, links([("hub", v) for v in range(400)]), "-k", 4)
    assert iri("hub") in result.messages
    owners = result.owners()
    assert Counter(owners.values())[owners[iri("hub")]] == 1


def stored_by(triples, owned, directions, attach):
    """The placement model, as the manual states it."""

    def is_link(p, o):
        return not ("type" in attach and p == TYPE or "literals" in attach and o[0] == '"')

    stored = {(s, p, o) for s, p, o in triples if s in owned and not is_link(p, o)}
    reached = set(owned)
    for direction in directions:
        out = {t for t in triples if direction != "reverse" and t[0] in reached}
        into = {t for t in triples if direction != "forward" and t[2] in reached}
        into = {t for t in into if is_link(*t[1:])}
        stored |= out | into
        reached |= {o for _, p, o in out if is_link(p, o)} | {s for s, _, _ in into}
    return stored


@pytest.mark.parametrize(
    ("directions", "attach", "k"),
    [
        ("forward", "literals,type", 3),
        ("reverse", "literals", 3),
        ("both,both", "type", 70),
        ("forward,both", "none", 5),
        ("reverse,forward,forward,reverse", "literals,type", 130),
        ("forward,reverse,reverse,reverse,reverse", "literals,type", 40),
    ],
)
def test_each_part_stores_exactly_what_its_hops_reach(gpart, directions, attach, k):
    triples = mixed(500, 800, 4, seed=k)
    hops = directions.split(",")
    result = Result(
        gpart, triples, "-k", k, "--direction", directions, "--hops", len(hops), "--attach", attach
    )
    owners = result.owners()
    for part, shard in enumerate(result.shards()):
        owned = {term for term, owner in owners.items() if owner == part}
        assert shard == stored_by(triples, owned, hops, attach)
    gpart("verify", "out")


@pytest.mark.parametrize("effort", ["fast", "strong"])
def test_each_effort_recovers_planted_clusters_alike_on_both_devices(gpart, emulated, effort):
    triples = planted(4, 300, 5, 40, seed=2)
    results = []
    for device in ("cpu", 0):
        result = Result(
            gpart, triples, "-k", 4, "--effort", effort, "--device", device, env=emulated
        )
        assert result.metrics["edge_cut"] <= 40
        results.append(result.owners())
    assert results[0] == results[1]


@pytest.mark.parametrize("options", [[], ["--direction", "reverse"], ["--algo", "mpc"]])
def test_balance_stored_counts_the_links_that_hubs_draw_in(gpart, options):
    triples = planted(4, 600, 3, 0, seed=3)
    triples += links([(f"{c}_{v}", f"0_{v % 3}") for c in range(4) for v in range(450)], "to")
    assert Result(gpart, triples, "-k", 4, *options).metrics["stored_imbalance"] > 1.2
    sizes = list(
        map(len, Result(gpart, triples, "-k", 4, "--balance", "stored", *options).shards())
    )
    assert max(sizes) <= 1.03 * sum(sizes) / 4
    gpart("verify", "out")
