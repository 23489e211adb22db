"""Schema clustering, and the index that it leaves in the folder."""

import json
import random
from collections import Counter

import h5py
import pytest
from graphs import Result, iri, mixed

TRIPLES = mixed(300, 2000, 12, seed=1)
NONE = 2**32 - 1


def entities(**populations):
    """`ab=3` is three subjects with the predicates a and b."""
    return [
        (iri(f"{letters}/{i}"), iri(p), '"x"')
        for letters, count in populations.items()
        for i in range(count)
        for p in letters
    ]


def schema(gpart, triples, *options):
    result = Result(gpart, triples, "-a", "schema", *options)
    gpart("verify", "out")
    return result


def populations(result):
    clusters = result.manifest["schema"]["clusters"]
    return [sum(segment["subjects"] for segment in c["segments"]) for c in clusters]


def lists(result):
    stated = result.manifest["schema"]["inverted_lists"]
    return {name.rsplit("/", 1)[1]: clusters for name, clusters in stated.items()}


@pytest.mark.parametrize(
    ("sets", "jaccard", "expected"),
    [
        ({"abcd": 9, "abc": 5}, 0.25, [14]),
        ({"abcd": 9, "abc": 5}, 0.24, [9, 5]),
        ({"abc": 9, "abcd": 5}, 1, [9, 5]),
        ({"abcd": 9, "abe": 5, "ab": 2}, 0.5, [9, 7]),
        ({"ab": 4, "abc": 4}, 0.5, [8]),
    ],
)
def test_a_set_joins_the_nearest_cluster_that_contains_it(gpart, sets, jaccard, expected):
    assert populations(schema(gpart, entities(**sets), "--jaccard", jaccard)) == expected


def test_the_clusters_are_those_of_comparing_all_pairs(gpart):
    draw = random.Random(1)
    sets = {"".join(sorted(draw.sample("abcdefghij", draw.randint(1, 7)))): n for n in range(1, 70)}
    clusters = {}
    for letters in sorted(sets, key=sets.get, reverse=True):
        near = [c for c in clusters if set(letters) <= set(c) and 2 * len(letters) >= len(c)]
        founder = min(near, key=len, default=letters)
        clusters[founder] = clusters.get(founder, 0) + sets[letters]
    result = schema(gpart, entities(**sets), "--least-population", 1)
    assert populations(result) == list(clusters.values())
    assert lists(result) == {p: [i for i, c in enumerate(clusters) if p in c] for p in "abcdefghij"}


def test_the_tail_is_fused_and_its_own_predicates_are_not_listed(gpart):
    result = schema(gpart, entities(ab=3, a=2, ax=2, y=1), "--least-population", 5, "--jaccard", 1)
    assert (populations(result), result.manifest["schema"]["fusion"]) == ([5, 3], 1)
    assert lists(result) == {"a": [0, 1], "b": [0]}


def test_a_clusters_segments_share_a_part_only_when_they_must(gpart):
    result = schema(gpart, entities(ab=400, cd=150), "-k", 4, "--segment-size", 100)
    spread = [
        sorted(Counter(segment["part"] for segment in cluster["segments"]).values())
        for cluster in result.manifest["schema"]["clusters"]
    ]
    assert spread == [[2, 2, 2, 2], [1, 1, 1]]


def test_skewed_clusters_give_even_parts_at_any_thread_count(gpart):
    triples = entities(ab=9000, cd=700, e=90, f=40)
    result = schema(gpart, triples, "-j", 1)
    assert result.metrics["replication"] == 1
    assert result.metrics["stored_imbalance"] <= 1.05
    first = (gpart.cwd / "out/part-0003.h5").read_bytes()
    schema(gpart, triples, "-j", 3)
    assert (gpart.cwd / "out/part-0003.h5").read_bytes() == first


@pytest.mark.parametrize("triples", [[], TRIPLES], ids=["empty", "mixed"])
@pytest.mark.parametrize(
    "options", [("-k", 1), ("-k", 65, "--attach", "none"), ("--direction", "reverse", "--hops", 2)]
)
def test_the_shards_together_are_the_input(gpart, triples, options):
    assert set().union(*schema(gpart, triples, *options).shards()) == set(triples)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda s: s["inverted_lists"].pop(iri("b")[1:-1]), "leaves out cluster 0"),
        (lambda s: s["inverted_lists"][iri("a")[1:-1]].pop(), "leaves out cluster 1"),
        (lambda s: s["inverted_lists"][iri("b")[1:-1]].append(1), "without that predicate"),
        (lambda s: s["inverted_lists"][iri("a")[1:-1]].reverse(), "schema.inverted_lists"),
        (lambda s: s["inverted_lists"].update(other=[0]), "no predicate"),
        (lambda s: s["clusters"][0]["segments"][0].update(triples=1), "wrong size"),
        (lambda s: s["clusters"][0]["segments"][0].update(subjects=999), "wrong size"),
        (lambda s: s["clusters"][0]["segments"].reverse(), "none of that part's segments"),
        (lambda s: s["clusters"][0]["segments"][0].update(part=2), "schema.clusters"),
        (lambda s: s.update(fusion=2), "schema.fusion"),
    ],
)
def test_verify_refutes_a_wrong_index(gpart, damage, message):
    manifest = Result(gpart, entities(ab=30, ac=20), "-a", "schema", "-k", 2).manifest
    damage(manifest["schema"])
    (gpart.cwd / "out/manifest.json").write_text(json.dumps(manifest))
    assert message in gpart("verify", "out", status=1).stderr


@pytest.mark.parametrize(("owned", "message"), [(True, "none of that"), (False, "no subject")])
def test_verify_refutes_a_wrong_segment_in_a_part_file(gpart, owned, message):
    Result(gpart, entities(ab=30), "-a", "schema", "-k", 2)
    with h5py.File(gpart.cwd / "out/part-0000.h5", "r+") as part:
        segments = part["term_segments"]
        segments[list(segments[:] != NONE).index(owned)] = NONE if owned else 0
    assert message in gpart("verify", "out", status=1).stderr
