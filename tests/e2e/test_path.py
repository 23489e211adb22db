"""Path partitioning: the paper's examples, and its guarantees against plain searches."""

import filecmp
import json

import h5py
import pytest
from graphs import TYPE, Result, iri, links, mixed, text_of

WITH_OWNERS = ["path", "path-bm", "path-hash"]

# Figure 3(a), as Examples 1 to 7 describe it.
FIGURE = links(
    [
        (1, 4),
        (2, 4),
        (3, 5),
        (4, 5),
        (4, 9),
        (5, 9),
        (9, 8),
        (8, 5),
        (6, 7),
        (7, 10),
        (10, 6),
        (7, 8),
    ]
)


def subjects(shard):
    return {int(s[len("<http://example.org/") : -1]) for s, _, _ in shard}


def reach(triples, vertices):
    reached = set(vertices)
    while (
        more := {o for s, p, o in triples if s in reached and p != TYPE and o[0] != '"'} - reached
    ):
        reached |= more
    return reached


@pytest.mark.parametrize("method", ["path", "path-bm", "path-ax"])
def test_the_papers_example_puts_v1_and_v2_against_v3_and_v6(gpart, method):
    result = Result(gpart, FIGURE, "-a", method, "-k", 2)
    shards = sorted(map(subjects, result.shards()), key=min)
    assert shards == [{1, 2, 4, 5, 8, 9}, {3, 5, 6, 7, 8, 9, 10}]
    assert result.metrics["merged_vertices"] == 7  # all but v5, v8 and v9
    gpart("verify", "out")


@pytest.mark.parametrize("k", [1, 3, 70])
@pytest.mark.parametrize("method", WITH_OWNERS)
def test_a_part_stores_what_it_reaches_and_knows_what_is_merged(gpart, method, k):
    triples = mixed(200, 330, 3, seed=k)
    result = Result(gpart, triples, "-a", method, "-k", k)
    owners = result.owners()
    reached = [reach(triples, [v for v in owners if owners[v] == part]) for part in range(k)]
    assert result.shards() == [{t for t in triples if t[0] in vertices} for vertices in reached]
    merged = {v for v in owners if sum(v in vertices for vertices in reached) == 1}
    assert result.metrics["merged_vertices"] == len(merged)
    split_classes = {o for s, p, o in triples if p == TYPE and s not in merged}
    classes = {o for _, p, o in triples if p == TYPE} - split_classes
    assert {f"<{c}>" for c in result.manifest["guarantee"]["merged_classes"]} == classes
    gpart("verify", "out")


def test_hops_add_to_the_closure(gpart):
    triples = mixed(200, 330, 3, seed=1)
    alone = Result(gpart, triples, "-a", "path").shards()
    more = Result(gpart, triples, "-a", "path", "--direction", "reverse,forward").shards()
    assert more != alone and all(a <= b for a, b in zip(alone, more, strict=True))
    gpart("verify", "out")


def test_a_class_merges_whole_or_is_undone(gpart):
    """The two small clubs would merge across the teams, and the large one cannot."""
    triples = [t for v in range(40) for t in links([(v, f"team{v // 10}")], "in")]
    triples += links([(0, "club0"), (10, "club0"), (20, "club1"), (30, "club1")], "in")
    triples += links([(v, "club2") for v in range(11)], "in")
    triples += [(iri(f"team{i}"), TYPE, iri("Team")) for i in range(4)]
    triples += [(iri(f"club{i}"), TYPE, iri("Club")) for i in range(3)]

    def merged(*options):
        result = Result(gpart, triples, "-a", "path", "-k", 4, "--imbalance", 1, *options)
        return result.manifest["guarantee"]["merged_classes"]

    assert merged() == [iri("Team")[1:-1]]
    assert merged("--partial-classes") == []


def test_one_big_cycle_gets_a_warning(gpart):
    result = Result(gpart, links([(v, (v + 1) % 500) for v in range(500)]), "-a", "path")
    assert "one big cycle" in result.messages


@pytest.mark.parametrize("seed", range(4))
def test_path_ax_holds_every_chain_whole(gpart, seed):
    triples = mixed(60, 110, 2, seed)
    shards = Result(gpart, triples, "-a", "path-ax", "-k", 5).shards()
    assert set().union(*shards) == set(triples)
    steps = [t for t in triples if t[1] != TYPE and t[2][0] != '"']
    walks = [[t] for t in steps]
    for _ in range(5):
        walks = [[*walk, t] for walk in walks for t in steps if t[0] == walk[-1][2]]
        assert walks and all(any(shard >= set(walk) for shard in shards) for walk in walks)
    gpart("verify", "out")


def test_path_ax_refuses_too_many_paths(gpart):
    diamonds = [(v, f"{v}{side}") for v in range(40) for side in "ab"]
    diamonds += [(f"{v}{side}", v + 1) for v in range(40) for side in "ab"]
    run = gpart("-", "-a", "path-ax", input=text_of(links(diamonds)), status=1)
    assert "at most 20000000 steps" in run.stderr


@pytest.mark.parametrize("method", [*WITH_OWNERS, "path-ax"])
@pytest.mark.parametrize("triples", [[], [(iri(1), iri("p"), '"x"')], links([(1, 1)])])
def test_graphs_with_no_paths_to_speak_of(gpart, emulated, method, triples):
    result = Result(gpart, triples, "-a", method, "-k", 2, "--device", 0, env=emulated)
    assert set().union(*result.shards()) == set(triples)
    gpart("verify", "out")


def edit_manifest(gpart, change):
    path = gpart.cwd / "out" / "manifest.json"
    manifest = json.loads(path.read_text())
    change(manifest)
    path.write_text(json.dumps(manifest))


def test_verify_refutes_a_false_closure_chain_class_or_merged_vertex(gpart):
    def refuted():
        return gpart("verify", "out", status=1).stderr

    triples = mixed(200, 330, 3, seed=1)
    Result(gpart, triples, "-a", "hash")
    edit_manifest(gpart, lambda m: m["guarantee"].update(closure=True))
    assert "missing a triple" in refuted()
    Result(gpart, triples, "-a", "random")
    edit_manifest(gpart, lambda m: m["guarantee"].update(whole_chains=True))
    assert "whole of a chain" in refuted()
    Result(gpart, triples, "-a", "path-hash")
    edit_manifest(gpart, lambda m: m["guarantee"].update(merged_classes=[iri("C0")[1:-1]]))
    assert "merged classes" in refuted()
    Result(gpart, triples, "-a", "path-hash")
    with h5py.File(gpart.cwd / "out" / "part-0000.h5", "r+") as part:
        flags = part["term_flags"][:]
        part["term_flags"][:] = flags | (flags & 1) * 2
    assert "merged, but it is not" in refuted()


@pytest.mark.heavy
@pytest.mark.parametrize("graph", ["lubm1", "swdf"])
@pytest.mark.parametrize("method", [*WITH_OWNERS, "path-ax", "mpc"])
def test_the_emulated_device_gives_the_same_bytes(gpart, shared, emulated, graph, method):
    source = shared / "data" / f"{graph}.nt.zst"
    gpart(source, "-a", method, "-o", "cpu", "--device", "cpu")
    gpart(source, "-a", method, "-o", "gpu", "--device", 0, env=emulated)
    for path in (gpart.cwd / "cpu").glob("part-*"):
        assert filecmp.cmp(path, gpart.cwd / "gpu" / path.name, shallow=False)
