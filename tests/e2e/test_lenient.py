"""Text that is not clean: --skip-invalid, --strict, --skolemize and the limits."""

import gzip
import json

import pyoxigraph as ox
import pytest
from test_input import canonical, run, shard

P = "@prefix : <http://e/> .\n"
LINE = '<http://e/s> <http://e/p> "%d" .\n'


def give(gpart, name, text):
    (gpart.cwd / name).write_bytes(text.encode())
    return name


def counts(result):
    return json.loads(result.stdout)["graph"]


def kept(gpart):
    return (gpart.cwd / "out/skipped.txt").read_text()


def trig(text):
    return canonical(ox.parse(text, format=ox.RdfFormat.TRIG))


def test_skipped_lines_are_counted_and_kept_through_a_staged_file(gpart, shared):
    path = shared / "inputs/two-bad-lines.nt"
    assert "--skip-invalid" in run(gpart, path, status=1).stderr
    found = counts(run(gpart, "--json", "--skip-invalid", path))
    assert (found["triples"], found["skipped"]) == (2, 2)
    direct = kept(gpart)
    assert direct.startswith(f"# {path}:2: a space in an IRI")
    assert direct.splitlines()[1] == path.read_text().splitlines()[1]
    gpart("verify", "out", path, "--skip-invalid")
    gpart("stage", "--skip-invalid", path, "-o", "g.h5")
    run(gpart, "g.h5")
    assert kept(gpart) == direct


def test_skipped_lines_keep_their_numbers_across_chunks_and_leave_no_terms(gpart):
    bad = "<http://e/x> <http://e/y> <http://e/z>\n"
    text = "".join(bad if i % 9000 == 8999 else LINE % i for i in range(27_000))
    found = counts(run(gpart, "--json", "--skip-invalid", "-j", 3, give(gpart, "a.nt", text)))
    assert (found["triples"], found["terms"]) == (26_997, 26_999)
    assert [h.split(":")[1] for h in kept(gpart).splitlines()[::2]] == ["9000", "18000", "27000"]


@pytest.mark.parametrize(
    ("before", "bad", "after"),
    [
        (":a :p [ :q 1 ] .\n", ":b :p [ :q 2 ] ;\n no:p 3 .\n", ":c :p [ :q (4) ] .\n"),
        ("", ':b no:p """x .\n:in :a :string .\n""" .\n', ":c :p 1 .\n"),
        (":a :p 1 .\n", ':b :p 2 ;\n :q : Two Words".\n', ":c :p 3 .\n"),
        ("", ':b :p [ :q "a"b" ] .\n', ":c :p 3 .\n"),
        (":g {\n:a :p 1 .\n", ":b :p <x y> .\n", ":c :p 2 }\n:d :p 3 .\n{ :e :p 4 }"),
    ],
)
def test_a_bad_turtle_statement_is_left_out_whole(gpart, before, bad, after):
    run(gpart, "--skip-invalid", give(gpart, "a.trig", P + before + bad + after))
    assert shard(gpart) == trig(P + before + after)
    assert kept(gpart).split("\n", 1)[1] == bad


@pytest.mark.parametrize(
    "doubt",
    [
        "@prefix : <http://other/ x> .\n",
        "@prefx : <http://other/> .\n",
        ":a :p 1\nBASE <http://other/>\n",
        ':a :p """open .\n',
        ':g { :a :p "open } .\n',
        ":a :p [ :q 1 .\n",
        "no:g {\n",
    ],
)
def test_skipping_stops_where_it_could_change_later_triples(gpart, doubt):
    name = give(gpart, "a.trig", P + doubt + ":x :y <z> .\n")
    assert "in doubt" in run(gpart, "--skip-invalid", name, status=1).stderr


@pytest.mark.parametrize("head", ["", P])
def test_a_truncated_archive_is_an_error_even_when_skipping(gpart, head):
    data = gzip.compress((head + "".join(LINE % i for i in range(20_000))).encode())
    assert b"truncated" in run(gpart, "--skip-invalid", "-", input=data[:-99], status=1).stderr


@pytest.mark.parametrize("syntax", ["nt", "ttl"])
def test_marks_line_ends_tabs_and_comments_change_nothing(gpart, syntax):
    clean = [LINE % i for i in range(4)]
    text = "\ufeff{}\r\n\ufeff{} # c\r#\n\t{}\n{}".format(*(c.strip() for c in clean))
    run(gpart, "--syntax", syntax, give(gpart, "a", text.replace("> ", ">\t")))
    assert shard(gpart) == trig("".join(clean))


@pytest.mark.parametrize("rest", ["<<( :a :b :c )>> .", ":o {| :q 1 |} .", ":o ~ :r ."])
def test_rdf_12_is_refused_by_name(gpart, rest):
    assert "RDF 1.2" in run(gpart, give(gpart, "a.ttl", P + ":s :p " + rest), status=1).stderr


@pytest.mark.heavy
@pytest.mark.parametrize("syntax", ["nt", "ttl"])
def test_an_endless_line_is_refused(gpart, syntax):
    with (gpart.cwd / "a").open("wb") as file:
        file.truncate(300 << 20)
    assert "256 MiB" in run(gpart, "--syntax", syntax, "a", status=1).stderr


def test_skolem_iris_are_stable_and_differ_between_datasets(gpart):
    def nodes(*arguments):
        run(gpart, "--skolemize", *arguments)
        return {quad.subject.value for quad in shard(gpart)}

    first = nodes(give(gpart, "a.ttl", P + "_:a :p [ :q 1 ] ."))
    assert len(first) == 2
    assert all("/.well-known/genid/" in node for node in first)
    gpart("verify", "out", "a.ttl", "--skolemize")
    gpart("stage", "a.ttl", "-o", "a.h5")
    assert nodes("a.h5") == first
    assert not nodes(give(gpart, "b.ttl", P + "_:a :p [ :q 2 ] .")) & first


def test_only_a_blank_node_in_two_shards_is_warned_of(gpart):
    def warns(text, *more):
        name = give(gpart, "a.ttl", P + text)
        return "--skolemize" in gpart("-k", 2, "--force", name, *more).stderr

    star = "".join(f":s{i} :p _:hub .\n" for i in range(40))
    assert warns(star)
    assert not warns(star, "--skolemize")
    assert not warns(star.replace("_:hub", ":hub") + "[] :p 1 .")


@pytest.mark.parametrize("name", ["lubm-head.nt", "b59.nq"])
def test_relative_iris_give_one_warning_unless_strict(gpart, shared, name):
    path = shared / "inputs" / name
    assert gpart("-k", 1, path).stderr.count("relative IRI") == 1
    assert "--strict" in run(gpart, "--strict", path, status=1).stderr


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("uk-university-links.nt", 174),
        ("ontology.210715.ttl", 494),
        ("metadata.ttl", 28),
        ("foaf.nq", 620),
    ],
)
def test_published_files_are_read_in_full_beside_an_empty_one(gpart, shared, name, read):
    found = counts(run(gpart, "--json", shared / "inputs/meta.nt", shared / "inputs" / name))
    assert found["triples"] + found["duplicates"] == read


def test_an_empty_file_gives_empty_shards_and_a_warning(gpart):
    assert "warning" in gpart("-k", 1, "-o", "out", give(gpart, "a.nt", "")).stderr
    assert not shard(gpart)
