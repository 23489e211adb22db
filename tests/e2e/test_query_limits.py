"""How a query runs: its limits, its threads and the parts that it asks."""

import json

import pytest
from graphs import Result, iri, mixed

# 3,000 triples to the fourth power: these never end, unless something stops them.
ENDLESS = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


@pytest.fixture
def query(gpart):
    Result(gpart, mixed(400, 3000, 4, seed=1), "-k", 4)
    return lambda text, *options, **more: gpart(
        "query", "out", "-e", text, "--format", "tsv", *options, timeout=60, **more
    )


@pytest.mark.parametrize(
    "text",
    [
        f"SELECT (COUNT(DISTINCT ?b) AS ?n) {ENDLESS}",
        f"SELECT DISTINCT ?b {ENDLESS}",
        f"ASK {{ {ENDLESS} FILTER(CONCAT(STR(?a), STR(?d), STR(?g), STR(?j)) = 'x') }}",
    ],
    ids=["group", "distinct", "filter"],
)
def test_a_timeout_ends_a_runaway_query(query, text):
    run = query(text, "--timeout", 0.2, status=None)
    assert run.returncode in (1, 3)
    assert "--timeout" in run.stderr


@pytest.mark.parametrize(
    "text",
    [
        f"SELECT * {ENDLESS} ORDER BY ?c",
        f"SELECT (COUNT(*) AS ?n) {ENDLESS} GROUP BY ?a ?c ?d ?f ?g ?i ?j ?l",
        f"SELECT (GROUP_CONCAT(STR(?l)) AS ?all) {ENDLESS}",
    ],
    ids=["sort", "group", "concatenation"],
)
def test_a_memory_limit_ends_a_runaway_query(query, text):
    assert "--max-memory" in query(text, "--max-memory", "32M", status=3).stderr


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (f"SELECT * {ENDLESS} LIMIT 5", 5),
        (f"SELECT * {ENDLESS} OFFSET 5000 LIMIT 3", 3),
        (f"SELECT * {{ {{ SELECT * {ENDLESS} LIMIT 7 }} }}", 7),
        (f"SELECT * {{ VALUES ?x {{ 1 2 }} FILTER EXISTS {ENDLESS} }}", 2),
    ],
    ids=["limit", "offset", "subquery", "exists"],
)
def test_a_query_stops_once_it_has_enough(query, text, rows):
    assert len(query(text).stdout.splitlines()) == 1 + rows


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { ?a ?p ?b . ?b ?q ?c OPTIONAL { ?c a ?class } }",
        "SELECT DISTINCT ?a ?d { ?a ?p ?b . ?b ?q ?c . ?c ?r ?d } LIMIT 9000",
        "SELECT ?a (SAMPLE(?c) AS ?one) (GROUP_CONCAT(STR(?c)) AS ?all) "
        "{ ?a ?p ?b . ?b ?q ?c } GROUP BY ?a",
        "SELECT * { { ?a ?p ?b . ?b ?q ?c } UNION { ?c ?p ?a } } ORDER BY STR(?p)",
    ],
    ids=["optional", "limit", "group", "ties"],
)
def test_the_output_is_the_same_at_any_thread_count(query, text):
    one, *others = (query(text, "-j", threads).stdout.splitlines() for threads in (1, 2, 7))
    assert len(one) > 300
    assert all(other == one for other in others)


def test_an_empty_side_of_a_union_gives_one_row_however_the_work_is_split(query):
    lines = query("SELECT ?a ?c { {} UNION { ?a ?p ?b . ?b ?q ?c } UNION {} }").stdout.splitlines()
    assert lines.count("\t") == 2


def plan_of(gpart, text):
    return json.loads(gpart("query", "out", "-e", text, "--explain", "--json").stdout)["plan"]


def test_a_constant_root_is_asked_of_its_owner_alone(gpart):
    triples = mixed(400, 3000, 4, seed=1)
    owners = Result(gpart, triples, "-k", 4, "--direction", "forward").owners()
    for subject in sorted({s for s, _, _ in triples})[:4]:
        (subquery,) = plan_of(gpart, f"SELECT * {{ {subject} ?p ?o }}")
        assert subquery["parts"] == [owners[subject]]


def test_a_star_is_asked_only_of_the_parts_with_a_valid_segment(gpart):
    """Every part has both `a` and `b`, but only the subjects of one kind have them together."""
    kinds = {"both": "abcdef", "left": "aghijk", "right": "blmnop"}
    triples = [
        (iri(f"{kind}{number}"), iri(predicate), '"x"')
        for kind, predicates in kinds.items()
        for number in range(10 if kind == "both" else 200)
        for predicate in predicates
    ]
    result = Result(gpart, triples, "-a", "schema", "-k", 4, "--segment-size", 60)
    holders = {part for term, part in result.owners().items() if "both" in term}
    with_both = [s for s in result.shards() if {iri("a"), iri("b")} <= {p for _, p, _ in s}]
    assert len(holders) < len(with_both)
    star = f"SELECT ?s {{ ?s {iri('a')} ?x ; {iri('b')} ?y }}"
    assert plan_of(gpart, star)[0]["parts"] == sorted(holders)
    assert gpart("query", "out", "-e", star, "--format", "tsv").stdout.count("both") == 10
