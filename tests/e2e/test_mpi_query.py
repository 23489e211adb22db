"""gpart-mpi query gives the answers of one process, and fails as one."""

import csv
import json
import os
import signal
import subprocess
import time
from urllib.parse import quote

import pytest
from answers import bag_difference, read_results
from graphs import Result, iri, links, mixed
from ranks import Ranks
from test_query_random import draw_trial, draw_trial_with_hubs, partition, wrong_answers
from test_query_real import HUGE_QUERIES, comparable

pytestmark = pytest.mark.ranks

EVERYTHING = bool(os.environ.get("GPART_ALL_QUERIES"))
P0, P1, P2 = (iri(f"p{number}") for number in range(3))


def lines(runner, *query):
    return sorted(runner("query", "out", *query).stdout.splitlines())


@pytest.mark.heavy
@pytest.mark.parametrize("seed", range(15 if EVERYTHING else 4))
def test_random_queries_equal_the_naive_evaluator(gpart, seed):
    trial = draw_trial(2 * seed if not EVERYTHING else seed)
    (gpart.cwd / "log").write_text("ASK { ?s ?p ?o }")
    partition(gpart, trial.triples, trial.options)
    assert not list(
        wrong_answers(Ranks(gpart, 2 + seed % 3), trial.queries[: None if EVERYTHING else 10])
    )


@pytest.mark.heavy
@pytest.mark.parametrize("seed", range(16) if EVERYTHING else [0, 1])
def test_random_queries_with_hubs_split_equal_the_naive_evaluator(gpart, seed):
    trial = draw_trial_with_hubs(seed)
    (gpart.cwd / "log").write_text("\n".join(map(quote, trial.workload)))
    partition(gpart, trial.triples, trial.options)
    assert not list(wrong_answers(Ranks(gpart, 2 + seed % 3), trial.queries[:10]))


@pytest.mark.parametrize(
    "text",
    [
        f"SELECT ?b (COUNT(DISTINCT ?c) AS ?n) {{ ?a {P0} ?b . ?b {P1} ?c }} GROUP BY ?b",
        f"SELECT (COUNT(*) AS ?n) {{ ?a {P0} ?b . ?c {P1} ?b }}",
        f"SELECT DISTINCT ?b {{ ?a {P0} ?b }} ORDER BY DESC(?b) LIMIT 7 OFFSET 2",
        f"SELECT * {{ ?a {P0} ?b BIND(IRI(STR(?b)) AS ?c) ?c {P2} ?d }}",
        f"SELECT * {{ {{ BIND(1 AS ?n) }} UNION {{ {iri(3)} {P0}+ ?b }} }}",
        f"ASK {{ ?a {P0} ?b . ?b {P1} ?c }}",
        f"CONSTRUCT {{ ?c {P0} ?a }} {{ ?a {P0} ?b . ?b {P1} ?c }}",
        f"DESCRIBE {iri(1)} ?b {{ {iri(2)} ?p ?b }}",
    ],
)
def test_each_form_and_modifier_equals_one_process(gpart, text):
    Result(gpart, mixed(60, 600, 3, seed=1), "-a", "hash", "-k", 5)
    expected = lines(gpart, "-e", text)
    assert expected and lines(Ranks(gpart, 3), "-e", text) == expected


@pytest.mark.heavy
def test_large_sides_are_joined_by_hashing_and_local_ones_send_only_results(gpart):
    size = 60000
    triples = links([(v, 7 * v % size) for v in range(size)], "p0")
    triples += links([(v, 11 * v % size) for v in range(size)], "p1")
    Result(gpart, triples, "-a", "hash", "--no-shards")
    ranks = Ranks(gpart, 4)

    def sent(pattern):
        text = f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
        assert f'"{size}"' in ranks("query", "out", "-e", text).stdout
        return json.loads(ranks("query", "out", "-e", text, "--explain", "-v", "--json").stdout)[
            "bytes_sent"
        ]

    term = len(iri(size))
    assert sent(f"?a {P0} ?b ; {P1} ?c") < 2 * size
    assert (
        size * term < sent(f"?a {P0} ?b . ?b {P1} ?c") < 3 * size * 2 * term
    )  # a broadcast sends more


def test_a_fault_on_one_rank_gives_one_message_and_no_answer(gpart):
    Result(gpart, mixed(60, 600, 3, seed=1), "-a", "hash")
    os.truncate(gpart.cwd / "out" / "part-0002.h5", 100)
    run = Ranks(gpart, 3)("query", "out", "-e", "SELECT * { ?s ?p ?o }", status=1)
    assert (run.stdout, run.stderr.count("gpart: error"), "part-0002.h5" in run.stderr) == (
        "",
        1,
        True,
    )


ENDLESS = """SELECT (COUNT(*) AS ?n) {
    ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l FILTER(?a = ?l && ?d != ?g) }"""


def test_a_timeout_stops_every_rank(gpart):
    Result(gpart, mixed(60, 2000, 3, seed=1), "-a", "hash")
    run = Ranks(gpart, 2)("query", "out", "-e", ENDLESS, "--timeout", 0.2, status=3)
    assert run.stderr.count("--timeout allows") == 1


def test_the_death_of_a_rank_ends_the_job(gpart):
    Result(gpart, mixed(60, 2000, 3, seed=1), "-a", "hash")
    job = Ranks(gpart, 2).start("query", "out", "-e", ENDLESS)
    while job.poll() is None and len(list((gpart.cwd / "out").glob("index-*.bin"))) < 2:
        time.sleep(0.02)
    children = subprocess.run(["pgrep", "-P", str(job.pid)], capture_output=True, check=True)
    os.kill(int(children.stdout.split()[-1]), signal.SIGKILL)
    output, _ = job.communicate(timeout=60)
    assert job.returncode != 0 and b"integer" not in output


def row_digests(path):
    """For gigabytes of rows. GROUP_CONCAT may give its items in any order."""
    separators = bytes.maketrans(b',;"', b"\t\t\t")
    with open(path, "rb") as rows:
        return sorted(sum(map(hash, row.translate(separators).split(b"\t"))) for row in rows)


CASES = [
    (g, m, r) for g in ("lubm1", "watdiv10", "swdf") for m in ("hash", "mpc") for r in (1, 2, 3, 4)
]


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("graph", "method", "count"),
    CASES if EVERYTHING else [("lubm1", "hash", 3), ("swdf", "mpc", 2)],
)
def test_the_outside_queries_equal_one_process(gpart, shared, graph, method, count):
    gpart(shared / "data" / f"{graph}.nt.zst", "-a", method, "-o", "out", "--no-shards")
    with open(shared / "queries" / "expected.tsv") as file:
        rows = [r for r in csv.DictReader(file, delimiter="\t") if r["graph"] == graph]
    for row in rows:
        path = shared / "queries" / row["query"]
        if EVERYTHING and row["rows"] == "refused":
            assert Ranks(gpart, count)("query", "out", path, status=1).stdout == ""
        if row["rows"] == "refused" or (row["query"] in HUGE_QUERIES and not EVERYTHING):
            continue
        Ranks(gpart, count, into="answer")("query", "out", path)
        if int(row["rows"]) > 1_000_000:
            with open(gpart.cwd / "alone", "wb") as alone:
                gpart("query", "out", path, stdout=alone)
            digests = row_digests(gpart.cwd / "answer")
            assert len(digests) - 1 == int(row["rows"]), path.name
            assert digests == row_digests(gpart.cwd / "alone"), path.name
            continue
        ours = (gpart.cwd / "answer").read_bytes()
        theirs = gpart("query", "out", path, text=False).stdout
        assert ours.count(b"\n") - 1 == int(row["rows"]), path.name
        if sorted(ours.splitlines()) != sorted(theirs.splitlines()):
            settled = (
                comparable(path.read_text(), read_results(out, "tsv")[1]) for out in (ours, theirs)
            )
            assert not bag_difference(*settled), path.name


def test_every_rank_gets_a_query_from_standard_input(gpart):
    Result(gpart, mixed(60, 600, 3, seed=1), "-a", "hash")
    text = f"SELECT * {{ ?a {P0} ?b . ?b {P1} ?c }}"
    run = Ranks(gpart, 2)("query", "out", "-", "-v", input=text)
    assert sorted(run.stdout.splitlines()) == lines(gpart, "-e", text)
    assert run.stderr.count("bytes sent between ranks") == 1


@pytest.mark.parametrize("form", ["tsv", "table"])
def test_an_answer_of_many_rounds_arrives_whole(gpart, form):
    Result(gpart, links([(f"{v:0150}", v % 7) for v in range(30000)]), "-a", "hash", "--no-shards")
    query = ["-e", "SELECT * { ?s ?p ?o }", "--format", form]
    assert lines(Ranks(gpart, 3), *query) == lines(gpart, *query)
