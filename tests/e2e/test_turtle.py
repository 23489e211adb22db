"""Turtle and TriG are read side by side, by threads and by ranks, as in a single pass."""

import gzip
import json

import pyoxigraph as ox
import pytest
from ranks import Ranks
from test_mpi_partition import same_as_one_process

HEAD = "@prefix : <http://e/> .\n"
STATEMENT = ':s{0} :p [ :q ( {0} "x"@EN ) ], <r{0}> ;\n  :t """a .\n:in :a :string .\nb""" .\n'


def statements(first, end, template=STATEMENT):
    return "".join(template.format(i) for i in range(first, end))


PLAIN = STATEMENT.replace(" .\n:in :a :string .\n", " ")
DOCUMENTS = {
    "plain": HEAD + statements(0, 9000, PLAIN),
    "long strings": HEAD + statements(0, 9000),
    "late directives": HEAD
    + statements(0, 9000, PLAIN).replace(
        ":s5500 :p", "@prefix : <http://f/> .\n@base <http://b/> .\n:s5500 :p"
    ),
    "a prefix for each": statements(0, 9000, "@prefix : <http://e/{0}/> .\n" + PLAIN),
    "one block": HEAD + ":g {\n" + statements(0, 9000, PLAIN) + "}\n:a :b :c .\n",
    "many blocks": HEAD + statements(0, 9000, ":g{0} {{\n" + PLAIN + "}}\n"),
    "one statement": HEAD + ":s :p " + ",\n".join(f"[ :q {i} ]" for i in range(60_000)) + " .\n",
}


@pytest.mark.heavy
@pytest.mark.parametrize("name", DOCUMENTS)
def test_any_threads_stage_the_same_bytes_and_the_statements_of_a_peer(gpart, name):
    data = DOCUMENTS[name].encode()
    (gpart.cwd / "in").write_bytes(data)
    (gpart.cwd / "in.gz").write_bytes(gzip.compress(data, 1))
    staged = set()
    for source, threads in [("in", 1), ("in", 2), ("in", 17), ("in.gz", 3)]:
        gpart("stage", source, "-j", threads, "--base", "http://a/", "-o", "g.h5", "--force")
        staged.add((gpart.cwd / "g.h5").read_bytes())
    assert len(staged) == 1
    gpart("g.h5", "-k", 1, "-o", "out")
    (path,) = (gpart.cwd / "out").glob("*.n[tq]")

    def without_labels(quads):
        return sorted(
            [("_" if isinstance(t, ox.BlankNode) else str(t)) for t in quad] for quad in quads
        )

    expected = ox.parse(data, format=ox.RdfFormat.TRIG, base_iri="http://a/")
    assert without_labels(ox.parse(path=path)) == without_labels(expected)


@pytest.mark.ranks
@pytest.mark.heavy
@pytest.mark.parametrize("name", ["plain", "long strings", "late directives", "one block"])
def test_ranks_read_it_as_one_process(gpart, name):
    (gpart.cwd / "in.ttl").write_text(DOCUMENTS[name])
    run = same_as_one_process(gpart, 3, "in.ttl", "-a", "hash", "-v")
    if name != "long strings":
        assert ("reads all of" in run.stderr) == (name != "plain")


@pytest.mark.ranks
def test_ranks_skip_and_refuse_the_same_statements(gpart):
    (gpart.cwd / "in.ttl").write_text(HEAD + statements(0, 900, PLAIN).replace(":s700 ", "no:s "))
    run = same_as_one_process(gpart, 3, "in.ttl", "-a", "hash", "--skip-invalid", "-v")
    assert "reads all of" not in run.stderr
    alone = gpart("in.ttl", status=1).stderr.splitlines()[-1]
    assert (
        "in.ttl:1402:" in alone
        and alone in Ranks(gpart, 3)("in.ttl", "-a", "hash", status=1).stderr
    )


def counts(gpart, text, *options):
    (gpart.cwd / "in").write_text(text)
    graph = json.loads(gpart("in", "-k", 1, "--force", "--json", *options).stdout)["graph"]
    return graph["triples"], graph["skipped"]


@pytest.mark.parametrize("graph", ["", "<e:g> "])
@pytest.mark.parametrize(
    "bad", ['_:x <e:p> "x"@en_US {}.', "<e:a b> <e:p> <e:o> {}.", "<e:s> <e:p> <e:o> {}", "id,name"]
)
def test_the_guess_survives_bad_first_lines(gpart, bad, graph):
    text = (bad.format(graph) + "\n") * 2 + statements(0, 9, f"<e:{{0}}> <e:p> <e:o> {graph}.\n")
    assert counts(gpart, text, "--skip-invalid") == (9, 2)
    message = gpart("in", "--force", status=1).stderr
    assert "in:1:" in message and "--skip-invalid leaves out bad lines" in message


def test_the_faults_of_published_dumps_are_skipped(gpart, shared):
    faults = shared / "inputs" / "faults"
    assert counts(gpart, (faults / "bad-first-line.nq").read_text(), "--skip-invalid") == (5, 1)
    assert "language tag" in gpart(faults / "bad-first-line.nq", "--force", status=1).stderr
    assert counts(gpart, (faults / "stray-quote.ttl").read_text(), "--skip-invalid") == (3, 1)


@pytest.mark.parametrize(
    ("text", "helps"),
    [
        (HEAD + ":a :b no:c .\n:a :b :c .\n", True),
        (HEAD + ":a :b no:c .\n", False),
        (HEAD + ":a :b :c .\n@prefix x <y> .\n:a :b :d .\n", False),
        (HEAD + ":a :b :c .\n:a :b [ :c :d .\n", False),
        ("<e:a b> <e:p> <e:o> .\n", False),
        ("Some prose,\nand no data.\n", False),
    ],
)
def test_skipping_is_suggested_just_where_it_helps(gpart, text, helps):
    (gpart.cwd / "in").write_text(text)
    assert ("--skip-invalid" in gpart("in", status=1).stderr) == helps
    gpart("in", "--skip-invalid", status=0 if helps else 1)
