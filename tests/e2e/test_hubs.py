"""--split-hubs: what the parts then store, the promise of balance, and how a folder says so."""

import html
import json
import math
from collections import Counter

import h5py
import pytest
from graphs import Result, iri, links, mixed, taxonomy, text_of

TAXA = taxonomy(3000, seed=1)
RANKS = [iri("species"), iri("genus"), iri("family")]


def sizes(result):
    return [part["triples"] for part in result.manifest["parts"]]


def bound(result, imbalance=0.03):
    mean = sum(sizes(result)) / len(sizes(result))
    return max(math.floor((1 + imbalance) * mean), math.ceil(mean))


def links_into(triples):
    return Counter(o for _, _, o in triples if not o.startswith('"'))


def stored_by(owned, triples, hubs, ways):
    """The manual's definition of the hops, with hubs."""
    stored = {t for t in triples if t[0] in owned and (t[2].startswith('"') or t[2] in hubs)}
    reached = set(owned)
    for way in ways:
        out = {t for t in triples if t[0] in reached and way != "reverse"}
        back = {t for t in triples if t[2] in reached and t[2] not in hubs and way != "forward"}
        stored |= out | back
        reached |= {o for _, _, o in out if not o.startswith('"')} | {s for s, _, _ in back}
    return stored


@pytest.mark.parametrize("ways", ["both", "reverse", "forward,both", "reverse,forward"])
def test_a_link_into_a_hub_lies_with_its_subject(gpart, ways):
    result = Result(gpart, TAXA, "-k", 16, "--split-hubs", "--direction", ways)
    degrees, described = links_into(TAXA), result.manifest["hubs"]
    hubs = {term for term, count in degrees.items() if count > described["above"]}
    assert hubs >= set(RANKS)
    assert (described["count"], described["links"]) == (len(hubs), sum(map(degrees.get, hubs)))
    assert described["largest"][:3] == [{"term": t, "links": degrees[t]} for t in RANKS]
    owners = result.owners()
    for part, shard in enumerate(result.shards()):
        owned = {term for term, owner in owners.items() if owner == part}
        assert shard == stored_by(owned, TAXA, hubs, ways.split(","))
    cut = sum(owners[s] != owners[o] for s, _, o in TAXA if o in owners)
    assert result.metrics["edge_cut"] == cut
    gpart("verify", "out")


@pytest.mark.parametrize(
    "method", ["brgp", "mpc", "metis", "mlp", "hash", "shape", "schema", "auto"]
)
@pytest.mark.parametrize("k", [8, 64])
def test_every_method_keeps_the_bound(gpart, features, method, k):
    if method in ("metis", "mlp") and "metis" not in features:
        pytest.skip("this build has no METIS")
    result = Result(
        gpart, TAXA, "-a", method, "-k", k, "--split-hubs", "--hops", 1, "--direction", "both"
    )
    assert max(sizes(result)) <= bound(result)
    assert result.manifest["balance"] == "stored" and "warning" not in result.messages
    gpart("verify", "out")


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_holds_on_small_graphs_where_there_is_little_room(gpart, seed):
    result = Result(gpart, mixed(150, 600, 3, seed), "-k", 10 + 3 * seed, "--split-hubs")
    assert 0 < min(sizes(result)) <= max(sizes(result)) <= bound(result)
    gpart("verify", "out")


def test_smaller_vertices_become_hubs_when_the_bound_needs_it(gpart):
    """Each subject fills a part alone, so whoever owned the objects would store too much."""
    triples = links([(f"s{s}", "shared") for s in range(4)])
    triples += [(iri(f"s{s}"), iri("name"), f'"{i}"') for s in range(8) for i in range(9 + s // 4)]
    result = Result(gpart, triples, "-k", 8, "--split-hubs")
    assert sizes(result) == [10] * 8
    assert result.manifest["hubs"]["largest"] == [{"term": iri("shared"), "links": 4}]


def test_a_subject_that_outweighs_a_part_is_named_and_the_rest_keep_the_bound(gpart):
    triples = TAXA + [(iri("tome"), iri("page"), f'"{i}"') for i in range(2000)]
    result = Result(gpart, triples, "-k", 16, "--split-hubs")
    assert f"{iri('tome')} alone is the subject of 2000 triples" in result.messages
    *others, largest = sorted(sizes(result))
    assert largest == 2000 and max(others) <= bound(result)


def test_a_given_measure_stands_in_either_order(gpart):
    for options in (
        ["--balance", "triples", "--split-hubs"],
        ["--split-hubs", "--balance=triples"],
    ):
        manifest = Result(gpart, TAXA, *options).manifest
        assert manifest["balance"] == manifest["options"]["balance"] == "triples"
        assert manifest["hubs"]["count"] == 3


def test_a_method_without_owners_refuses(gpart):
    run = gpart("-", "-a", "property", "--split-hubs", input="", status=2)
    assert "no hubs to split" in run.stderr


def test_only_a_folder_with_hubs_has_the_new_version(gpart):
    assert Result(gpart, TAXA, "--split-hubs").manifest["format_version"] == 2
    ring = links([(v, (v + 1) % 500) for v in range(500)])
    for triples, *options in (
        [TAXA],
        [ring, "--split-hubs"],
        [TAXA, "-a", "shape", "--split-hubs"],
    ):
        manifest = Result(gpart, triples, *options).manifest
        assert (manifest["format_version"], manifest["hubs"]) == (1, None)


def test_trails_go_into_hubs_but_never_back_out(gpart):
    rank, parent, name = iri("rank"), iri("parent"), iri("name")
    held = f"SELECT * {{ ?child {parent} ?a . ?b {parent} ?a . ?b {rank} ?r . ?r {name} ?n }}"
    (gpart.cwd / "log").write_text(f"{held}\nSELECT * {{ ?a {rank} ?r . ?b {rank} ?r }}\n")
    result = Result(gpart, TAXA, "-k", 16, "--split-hubs", "--workload", "log")
    (left_out,) = result.manifest["workload"]["left_out"]
    assert left_out["name"] == "log:2" and "hub" in left_out["reason"]
    assert json.loads(gpart("query", "out", "-e", held, "--explain", "--json").stdout)["local"]
    assert max(sizes(result)) <= bound(result)
    gpart("verify", "out")


def test_a_constant_that_is_no_hub_may_be_walked_in_reverse(gpart):
    triples = TAXA + links([(1, "clade"), (2, "clade")], "rank")
    triples += [(iri("clade"), iri("name"), '"clade"')]
    Result(gpart, triples, "--split-hubs")

    def plan(end):
        text = f"SELECT * {{ ?a {iri('rank')} {end} . {end} {iri('name')} ?n }}"
        return json.loads(gpart("query", "out", "-e", text, "--explain", "--json").stdout)

    assert [plan(end)["local"] for end in (iri("clade"), iri("genus"), "?r")] == [
        True,
        False,
        False,
    ]
    assert any("may be a hub" in subquery["reason"] for subquery in plan("?r")["plan"])


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda m: m["guarantee"]["hub_predicates"].append("urn:other"), "wrongly lists"),
        (lambda m: m["guarantee"]["hub_predicates"].clear(), "hub_predicates"),
        (lambda m: m.update(format_version=1), "hub_predicates"),
        (lambda m: m["hubs"].update(above=10**6), "is a hub, but it is not"),
        (lambda m: m["hubs"].update(count=1), "hubs.count"),
        (lambda m: m["hubs"]["largest"][0].update(links=1), "links"),
    ],
)
def test_verify_refutes_a_false_claim_about_hubs(gpart, change, complaint):
    manifest = Result(gpart, TAXA, "--split-hubs").manifest
    change(manifest)
    (gpart.cwd / "out" / "manifest.json").write_text(json.dumps(manifest))
    assert complaint in gpart("verify", "out", status=1).stderr


def test_verify_refutes_a_part_that_does_not_mark_a_hub(gpart):
    Result(gpart, TAXA, "--split-hubs")
    with h5py.File(gpart.cwd / "out" / "part-0003.h5", "r+") as part:
        part["term_flags"][:] = part["term_flags"][:] & 3
    assert "is no hub, but it is" in gpart("verify", "out", status=1).stderr


def test_the_summary_and_the_report_name_the_largest_hubs_as_text(gpart):
    hostile = '"<script>\u009b31m"'
    triples = TAXA + [(iri(v), iri("note"), hostile) for v in range(1000)]
    options = ["--split-hubs", "--attach", "none", "-o", "out"]
    summary = gpart("-", *options, input=text_of(triples)).stdout
    assert f"{links_into(TAXA)[RANKS[0]]:,} into {RANKS[0]}" in summary
    assert '1,000 into "<script>?31m"' in summary
    page = gpart("report", "out").stdout
    assert "<script>" not in page and '"<script>' in html.unescape(page)
    assert RANKS[0] in html.unescape(page)


@pytest.mark.heavy
@pytest.mark.parametrize(
    "options", [[], ["-a", "mpc"], ["--direction", "both,both"], ["--workload", "log"]]
)
def test_threads_and_devices_give_the_same_shards(gpart, emulated, options):
    parent = iri("parent")
    (gpart.cwd / "log").write_text(f"SELECT * {{ ?a {parent} ?b . ?c {parent} ?b . ?c ?p ?d }}")

    def files(*more, **settings):
        result = Result(gpart, TAXA, "-k", 5, "--split-hubs", *options, *more, **settings)
        assert result.manifest["hubs"]
        return [path.read_bytes() for path in sorted((gpart.cwd / "out").glob("part-*"))]

    assert (
        files("--device", "cpu", "-j", 1)
        == files("--device", "cpu", "-j", 3)
        == files("--device", 0, env=emulated)
    )


@pytest.mark.heavy
@pytest.mark.parametrize("graph", ["nomisma", "codex", "swdf"])
def test_real_graphs_get_even_shards(gpart, shared, graph):
    source = shared / "data" / f"{graph}.nt.zst"
    run = gpart(source, "-k", 64, "--split-hubs", "--no-shards", "-o", "out", "--json")
    assert json.loads(run.stdout)["metrics"]["stored_imbalance"] <= 1.03
    assert "warning" not in run.stderr
    gpart("verify", "out")
