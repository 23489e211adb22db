"""No poor result comes in silence, the options that are named help, and auto can be trusted."""

import json
import re

import pytest
from graphs import Result, iri, links, mixed, planted, taxonomy, text_of

TAXA = taxonomy(3000, seed=1)
# Subjects of very unlike weights, none of which outweighs one of eight parts.
LUMPY = [(iri(s), iri("name"), f'"{i}"') for s in range(300) for i in range(100 if s < 15 else 1)]
# Eleven trees that grow towards their roots, which eight parts cannot share evenly whole.
FOREST = links([(f"{t}/{v}", f"{t}/{v // 8}") for t in range(11) for v in range(1, 400)])


def warnings(result):
    return re.findall(r"warning: (.*)", result.messages)


def sizes(manifest):
    return [part["triples"] for part in manifest["parts"]]


@pytest.mark.parametrize(
    ("triples", "options", "cause", "remedy"),
    [
        (TAXA, ["-k", 16], f"hubs such as {iri('species')}", ["--split-hubs"]),
        (TAXA, ["-a", "hash", "--direction", "both"], "hubs such as", ["--split-hubs"]),
        (LUMPY, ["-a", "schema"], "the hash function", ["--balance", "stored"]),
        (LUMPY, ["-a", "shape"], "the hash function", ["--balance", "stored"]),
        (LUMPY, ["-a", "hash"], "the hash function", ["--algo", "brgp", "--split-hubs"]),
        (FOREST, ["-a", "path"], "start vertices reach", ["--balance", "stored"]),
        (TAXA, ["-a", "property"], "a predicate is never", ["--algo", "brgp", "--split-hubs"]),
    ],
)
def test_uneven_shards_are_explained_and_the_named_option_evens_them(
    gpart, triples, options, cause, remedy
):
    before = Result(gpart, triples, *options)
    (warning,) = (w for w in warnings(before) if "largest shard" in w)
    assert f"{before.metrics['stored_imbalance']:.2f} times the mean" in warning
    assert cause in warning and " ".join(remedy) in warning
    after = Result(gpart, triples, *options, *remedy)
    assert after.metrics["stored_imbalance"] <= 1.03 and warnings(after) == []
    assert set().union(*after.shards()) == set(triples)
    gpart("verify", "out")


@pytest.mark.parametrize(
    "method", ["brgp", "mpc", "path", "shape", "schema", "hash", "random", "auto"]
)
def test_empty_parts_are_counted(gpart, method):
    result = Result(gpart, links([(v, v + 10) for v in range(5)]), "-a", method, "-k", 20)
    empty = sizes(result.manifest).count(0)
    assert (
        f"{empty} of the 20 parts are empty: the graph has only 5 subjects; use fewer parts"
        in warnings(result)
    )


def test_a_shard_far_below_the_mean_is_named(gpart):
    triples = [(iri(s), iri("name"), f'"{i}"') for s in range(41) for i in range(100 if s else 9)]
    assert any(
        "smallest shard is 0.09 times" in w for w in warnings(Result(gpart, triples, "-k", 41))
    )


def test_much_replication_is_explained(gpart):
    result = Result(gpart, planted(1, 300, 6, 0, seed=1), "-a", "hash", "--hops", 3)
    (warning,) = warnings(result)
    assert f"stored {result.metrics['replication']:.1f} times" in warning and "--hops" in warning


def test_a_good_result_has_no_warning_and_the_summary_leads_with_the_shards(gpart):
    run = gpart("-", "-k", 4, "-o", "out", input=text_of(planted(4, 200, 4, 10, seed=1)))
    counts = [len(path.read_text().splitlines()) for path in (gpart.cwd / "out").glob("*.nt")]
    assert run.stdout.splitlines()[0].split(None, 1) == [
        "Shards",
        f"4, of {min(counts)} to {max(counts)} triples; "
        f"the largest is {max(counts) * 4 / sum(counts):.3f} times the mean",
    ]
    assert "warning" not in run.stderr


@pytest.mark.parametrize("k", [2, 7, 64])
@pytest.mark.parametrize(
    "triples", [TAXA, FOREST, mixed(900, 4000, 5, seed=2)], ids=["taxa", "forest", "mixed"]
)
def test_auto_gives_even_shards_and_says_how(gpart, triples, k):
    manifest = Result(gpart, triples, "-a", "auto", "-k", k).manifest
    assert min(sizes(manifest)) > 0 and manifest["metrics"]["stored_imbalance"] <= 1.1
    assert manifest["auto"]["split_hubs"] or manifest["hubs"] is None
    gpart("verify", "out")


@pytest.mark.parametrize("k", [2, 7, 64])
def test_auto_leaves_no_part_of_a_small_building_empty(gpart, shared, k):
    run = gpart(shared / "inputs/faults/auto-empty-parts.ttl", "-a", "auto", "-k", k, "--json")
    manifest = json.loads(run.stdout)
    assert min(sizes(manifest)) > 0
    assert manifest["metrics"]["stored_imbalance"] <= 1.1 or "alone is the subject of" in run.stderr


def test_auto_says_so_when_nothing_qualifies(gpart):
    result = Result(gpart, LUMPY, "-a", "auto", "-k", 30)
    assert any("no method gives 30 even shards" in w for w in warnings(result))
    assert any("alone is the subject of 100 triples" in w for w in warnings(result))


def test_auto_keeps_the_hops_that_were_asked_for(gpart):
    manifest = Result(gpart, TAXA, "-a", "auto", "--hops", 1, "--direction", "both").manifest
    assert manifest["hubs"] is None and manifest["guarantee"]["hops"] == ["both"]


def test_auto_does_not_store_the_graph_twice_for_one_query_in_a_hundred(gpart):
    """Only `path` makes the rare query local, and its parts each store the whole ring."""
    triples = links([(v, (v + 1) % 2000) for v in range(2000)]) + links([("a", 0), ("b", 9)])
    p = iri("p")
    chain = " . ".join(f"?v{i} {p} ?v{i + 1}" for i in range(40))
    (gpart.cwd / "log").write_text(f"99 ASK {{ ?a {p} ?b }}\nASK {{ {chain} }}\n")
    manifest = Result(gpart, triples, "-a", "auto", "-k", 2, "--workload", "log").manifest
    (path,) = (row for row in manifest["auto"]["tried"] if row["algo"] == "path")
    assert path["local_share"] == 1 and path["replication"] <= 2 and path["stored_imbalance"] < 1.1
    assert (
        manifest["metrics"]["replication"] < 1.1
        and "far more storage" in manifest["auto"]["reason"]
    )


def test_compare_has_rows_with_hubs_split(gpart):
    rows = json.loads(gpart("compare", "-", "-k", 16, "--json", input=text_of(TAXA)).stdout)
    rows = {row["algo"]: row for row in rows["methods"]}
    for method in ("brgp", "mpc"):
        plain, split = rows[method], rows[f"{method}+split-hubs"]
        assert (split["method"], split["split_hubs"], split["hubs"]) == (method, True, 3)
        assert split["stored_imbalance"] <= 1.03 and plain["stored_imbalance"] > 2
    assert "shape+split-hubs" not in rows
