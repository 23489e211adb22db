"""Workloads, trails, the budget, and --algo auto."""

import gzip
import json
import re
from urllib.parse import quote, quote_plus

import pytest
from graphs import TYPE, Result, iri, links, mixed, text_of

TRIPLES = mixed(400, 2400, 4, seed=5)
P0, P1, P2, P3 = (iri(f"p{number}") for number in range(4))
CHAIN = f"SELECT * {{ ?a {P0} ?b . ?b {P1} ?c . ?c a {iri('C0')} }}"
FORK = f"SELECT * {{ ?a {P2} ?x . ?b {P3} ?x . ?b {P0} ?c . ?a {P1} ?d }}"


def workload(gpart, *lines):
    (gpart.cwd / "log").write_text("".join(f"{line}\n" for line in lines))
    return ["--workload", "log"]


def plan(gpart, text):
    return json.loads(gpart("query", "out", "-e", text, "--explain", "--json").stdout)


def walk(steps, terms):
    """The triples along trails from these terms, as the manual defines them."""
    stored = set()
    for step in steps:
        near, far = (0, 2) if step["direction"] == "forward" else (2, 0)
        taken = {t for t in TRIPLES if t[near] in terms and step["predicate"] in (None, t[1][1:-1])}
        stored |= taken | walk(step["next"], {t[far] for t in taken})
    return stored


@pytest.mark.parametrize(("k", "device"), [(4, "cpu"), (4, 0), (70, "cpu"), (70, 0)])
def test_a_part_stores_one_hop_and_the_trails_and_no_more(gpart, emulated, k, device):
    options = workload(gpart, CHAIN, FORK, f"ASK {{ ?a {P3} ?b . ?b ?p ?c }}")
    result = Result(
        gpart, TRIPLES, "-a", "hash", "-k", k, "--device", device, *options, env=emulated
    )
    owners, guarantee = result.owners(), result.manifest["guarantee"]
    assert guarantee["hops"] == ["forward"]
    for part, shard in enumerate(result.shards()):
        owned = {term for term, owner in owners.items() if owner == part}
        assert shard == {t for t in TRIPLES if t[0] in owned} | walk(guarantee["trails"], owned)
    assert result.manifest["workload"]["local"] == 3
    gpart("verify", "out")


@pytest.mark.parametrize("method", ["brgp", "mpc", "path", "shape", "schema", "auto"])
def test_a_shape_is_local_with_any_constants(gpart, method):
    Result(gpart, TRIPLES, "-a", method, "--max-replication", 8, *workload(gpart, CHAIN, FORK))
    others = [CHAIN.replace("C0", "C2").replace("?a", iri(7)), FORK.replace("?d", '"3"')]
    for text in [CHAIN, FORK, *others]:
        assert (plan(gpart, text)["local"], plan(gpart, text)["joins_between_parts"]) == (True, 0)


@pytest.mark.parametrize("side", ["OPTIONAL", "MINUS", "FILTER NOT EXISTS"])
def test_trails_spare_the_join_of_a_side(gpart, side):
    text = f"SELECT * {{ ?a {P0} ?b {side} {{ ?b {P1} ?c . ?c {P2} ?d }} }}"
    Result(gpart, TRIPLES, "-a", "hash")
    assert plan(gpart, text)["joins_between_parts"] > 0
    before = sorted(gpart("query", "out", "-e", text).stdout.splitlines())
    Result(gpart, TRIPLES, "-a", "hash", *workload(gpart, text))
    assert plan(gpart, text)["joins_between_parts"] == 0
    assert sorted(gpart("query", "out", "-e", text).stdout.splitlines()) == before


def two_steps(start, first, second):
    return f"{start} {first} {start}1 . {start}1 {second} {start}2"


@pytest.mark.parametrize(
    "pattern",
    [
        f"?a {P0} ?b . ?b {P3} ?e"
        f" OPTIONAL {{ ?a {P1} ?c OPTIONAL {{ {two_steps('?e', P2, P3)} }} }}",
        f"?a {P0} ?b . ?x {P1} ?b OPTIONAL {{ ?b {P1} ?c }}"
        f" {{ ?b {P2} ?d OPTIONAL {{ ?d {P0} ?a }} }} MINUS {{ {two_steps('?d', P2, P3)} }}",
        f"?a a {iri('C0')} . {iri('C0')} {P0} ?b",
    ],
    ids=["hidden variable", "after a nested group", "class as a vertex"],
)
def test_the_planner_agrees_when_a_tangled_query_is_counted_as_local(gpart, pattern):
    text = f"SELECT * {{ {pattern} }}"
    Result(gpart, TRIPLES, "-a", "hash", "-k", 1)
    whole = sorted(gpart("query", "out", "-e", text).stdout.splitlines())
    result = Result(gpart, TRIPLES, "-a", "hash", *workload(gpart, text))
    assert result.manifest["workload"]["local"] == 1
    assert plan(gpart, text)["local"]
    assert sorted(gpart("query", "out", "-e", text).stdout.splitlines()) == whole


@pytest.mark.parametrize(("attach", "local"), [("literals,type", True), ("literals", False)])
def test_a_shared_class_connects_patterns_only_where_it_is_a_vertex(gpart, attach, local):
    text = f"SELECT * {{ ?a a {iri('C0')} . ?b a {iri('C0')} }}"
    options = ["-a", "hash", "--attach", attach, "--max-replication", 1]
    result = Result(gpart, TRIPLES, *options, *workload(gpart, text))
    assert (plan(gpart, text)["local"], result.manifest["workload"]["local"]) == (local, local)


@pytest.mark.parametrize("side", ["OPTIONAL", "MINUS", "FILTER EXISTS"])
def test_a_side_is_one_subquery_at_a_root_that_was_matched_before(gpart, side):
    """Only ?a holds the side, and the path has taken the solutions away from its owner."""
    text = f"SELECT * {{ ?a {P0} ?b ; {P1} ?c . ?b {P0}? ?e {side} {{ ?b ?p ?d . ?c ?q ?d }} }}"
    Result(gpart, TRIPLES, "-a", "hash", "-k", 1)
    whole = sorted(gpart("query", "out", "-e", text).stdout.splitlines())
    Result(gpart, TRIPLES, "-a", "hash", "--hops", 2, "--direction", "forward")
    last = plan(gpart, text)["plan"][-1]
    assert (last["root"], len(last["patterns"]), last["in_place"]) == ("?a", 2, False)
    assert sorted(gpart("query", "out", "-e", text).stdout.splitlines()) == whole


def test_the_root_that_stores_least_is_chosen(gpart):
    """From a member, its club's one name is copied; from the club, every member's link would be."""
    triples = links([(v, f"club{v % 5}") for v in range(500)], "in")
    triples += [(iri(f"club{c}"), iri("name"), f'"{c}"') for c in range(5)]
    text = f"SELECT * {{ ?club {iri('name')} ?name . ?member {iri('in')} ?club }}"
    result = Result(gpart, triples, "-a", "hash", "-k", 4, *workload(gpart, text))
    assert sum(map(len, result.shards())) == 500 + 5 * 4


def test_the_budget_goes_to_the_frequent_shape_and_the_other_is_priced(gpart):
    often, seldom = (f"ASK {{ ?a {p} ?b . ?b {q} ?c }}" for p, q in [(P0, P1), (P2, P3)])
    options = ["-a", "hash", *workload(gpart, seldom, f"50 {often}")]
    both = Result(gpart, TRIPLES, *options).metrics["replication"]
    budget = 1 + 0.7 * (both - 1)
    result = Result(gpart, TRIPLES, *options, "--max-replication", budget)
    assert result.metrics["replication"] <= budget
    assert plan(gpart, often)["local"] and not plan(gpart, seldom)["local"]
    [left_out] = result.manifest["workload"]["left_out"]
    assert left_out["name"] == "log:1"
    assert left_out["replication"] == pytest.approx(both - result.metrics["replication"])
    run = gpart("-", "--force", *options, "--max-replication", budget, input=text_of(TRIPLES))
    assert re.search(r"Left out +log:1 \(1 query\): would add", run.stdout)


def test_a_log_is_read_as_endpoints_write_it(gpart):
    request = f'- [1/Jan/2026] "GET /sparql?a=b&query={quote_plus(CHAIN)}&x=1 HTTP/1.1" 200 9'
    lines = ["\ufeff" + CHAIN, "", "# note", quote(CHAIN), f"query={quote_plus(CHAIN)}", request]
    lines += [f"   7 {CHAIN.replace('C0', 'C1').replace('?b', '?z')}\r", f"{quote_plus(CHAIN)}\t20"]
    lines += [f"{CHAIN} LIMIT\t9", f"{FORK}\t100", "3\tSELECT nonsense", "DROP ALL"]
    (gpart.cwd / "log.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    result = Result(gpart, TRIPLES, "--workload", "log.gz")
    counts = result.manifest["workload"]
    assert (counts["queries"], counts["shapes"], counts["unparsed"]) == (132, 2, 4)
    assert "log.gz:11" in result.messages


@pytest.mark.parametrize("end", ["\r", "\r\n"])
def test_a_log_may_have_any_line_ends(gpart, end):
    """The first line's end begins at the last byte of a block that is read."""
    lines = ["#" * (2**16 - 1), CHAIN, f"2 {FORK}", "nonsense"]
    (gpart.cwd / "log").write_bytes(end.join(lines).encode())
    result = Result(gpart, TRIPLES, "-a", "hash", "--workload", "log")
    assert result.manifest["workload"]["queries"] == 3
    assert "log:4:" in result.messages


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        (["--workload", "missing"], 1, "cannot open the workload"),
        (["--workload", "."], 1, "has no query"),
        (["--workload", ".", "-a", "random"], 2, "no owners"),
        (["--max-replication", 2], 2, "budget for --workload"),
    ],
)
def test_a_workload_that_cannot_serve_is_refused(gpart, options, status, words):
    assert words in gpart("-", *options, input="", status=status).stderr


def test_verify_refutes_a_trail_that_is_not_stored(gpart):
    Result(gpart, TRIPLES, "-a", "hash", *workload(gpart, CHAIN))
    path = gpart.cwd / "out" / "manifest.json"
    manifest = json.loads(path.read_text())
    manifest["guarantee"]["trails"].append(
        {"predicate": TYPE[1:-1], "direction": "reverse", "next": []}
    )
    manifest["guarantee"]["trails"].append(
        {"predicate": P3[1:-1], "direction": "reverse", "next": []}
    )
    path.write_text(json.dumps(manifest))
    assert "missing a triple" in gpart("verify", "out", status=1).stderr


@pytest.mark.parametrize("method", ["brgp", "mpc"])
@pytest.mark.parametrize(("used", "other"), [("row", "column"), ("column", "row")])
def test_the_predicate_that_the_workload_joins_over_stays_uncut(gpart, method, used, other):
    cells = [(x, y) for x in range(40) for y in range(39)]
    triples = links([(f"{x}_{y}", f"{x}_{y + 1}") for x, y in cells], "row")
    triples += links([(f"{y}_{x}", f"{y + 1}_{x}") for x, y in cells], "column")
    options = workload(gpart, f"ASK {{ ?a {iri(used)} ?b . ?b {iri(used)} ?c }}")
    result = Result(gpart, triples, "-a", method, "-k", 4, "--balance", "vertices", *options)
    assert result.manifest["crossing_predicates"] == [iri(other)[1:-1]]


@pytest.mark.parametrize("budget", [1.01, 1.5, 8])
def test_auto_follows_its_rule(gpart, budget):
    result = Result(gpart, TRIPLES, "-a", "auto", "--max-replication", budget)
    tried = result.manifest["auto"]["tried"]
    assert [row["algo"] for row in tried[:5]] == ["brgp", "mpc", "path", "shape", "schema"]
    even = [row for row in tried if row["stored_imbalance"] <= 1.1 and row["smallest_part"] > 0]
    assert {row["method"] for row in tried[5:]} == {r["algo"] for r in tried[:5] if r not in even}
    share = len(TRIPLES) / 8
    within = [row for row in even if row["replication"] <= budget]
    best = max(within, key=lambda row: row["local_share"] - 0.15 * row["largest_part"] / share)
    assert result.manifest["algo"] == best["method"]
    options = ["-a", best["method"], "--balance", result.manifest["balance"]]
    options += ["--split-hubs"] * best["split_hubs"]
    assert result.shards() == Result(gpart, TRIPLES, *options).shards()


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("graph", "folder", "most"), [("watdiv10", "watdiv", 1.10), ("lubm10", "lubm", 1.02)]
)
def test_auto_makes_a_benchmark_local_for_little_storage(gpart, shared, graph, folder, most):
    queries, source = shared / "queries" / folder, shared / "data" / f"{graph}.nt.zst"
    run = gpart(source, "-a", "auto", "--workload", queries, "-o", "out", "--no-shards", "--json")
    metrics = json.loads(run.stdout)["metrics"]
    assert metrics["replication"] <= most and metrics["stored_imbalance"] <= 1.10
    for path in queries.glob("*.rq"):
        text = path.read_text()
        changed = re.sub(r"\d+(?=>)", lambda digits: str(int(digits[0]) + 1), text)
        assert plan(gpart, text)["local"] and plan(gpart, changed)["local"], path.name
    gpart("verify", "out")


@pytest.mark.parametrize("seed", range(4))
def test_a_hub_is_no_cheap_root_in_whichever_part_it_lies(gpart, tmp_path, seed):
    """From the leaves the pattern costs a triple for each part; from the hub, two for each leaf."""
    lines = [f'<e:l{i}> <e:in> <e:hub> .\n<e:l{i}> <e:name> "{i}" .\n' for i in range(5000)]
    (tmp_path / "hub.nt").write_text("".join(lines) + '<e:hub> <e:title> "hub" .\n')
    (tmp_path / "q.rq").write_text("SELECT * { ?l <e:in> ?h ; <e:name> ?n . ?h <e:title> ?t }")
    options = ["-a", "hash", "-k", 300, "--seed", seed, "--workload", "q.rq", "--no-shards"]
    manifest = json.loads(gpart("hub.nt", *options, "--json").stdout)
    assert manifest["workload"]["local"] == 1
    assert sum(part["triples"] for part in manifest["parts"]) <= 10001 + 299
