"""RDF/XML, against the W3C suite, the specification, rapper and release 0.1.0."""

import json
import subprocess
import zipfile

import h5py
import pyoxigraph as ox
import pytest
from random_rdfxml import RDF, document
from test_input import BASE, canonical, run, shard
from test_mpi_partition import same_as_one_process

OPEN = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="http://e/">'
GOOD = "<e:good>1</e:good>"
SITEMAP = '<?xml version="1.0"?>\n<set xmlns="http://s/"><url><loc>http://e/</loc></url></set>'


@pytest.fixture(autouse=True)
def expat(features):
    if "expat" not in features:
        pytest.skip("built without expat")


def graph(turtle):
    prefixes = f"PREFIX : <http://e/> PREFIX rdf: <{RDF}> "
    return canonical(ox.parse(prefixes + turtle, ox.RdfFormat.TURTLE, base_iri=BASE))


def about(properties, attributes=""):
    node = f'<rdf:Description rdf:about="http://e/s"{attributes}>\n{properties}</rdf:Description>'
    return f"{OPEN}\n{node}</rdf:RDF>"


def read(gpart, text, *options, **more):
    (gpart.cwd / "data").write_text(text)
    return run(gpart, "data", *options, **more)


@pytest.mark.heavy
def test_the_w3c_suite_passes(gpart, w3c):
    folder = w3c / "rdf/rdf11/rdf-xml"
    home = "https://w3c.github.io/rdf-tests/rdf/rdf11/rdf-xml/"
    cases = {}
    for quad in ox.parse(path=folder / "manifest.ttl", base_iri=home):
        cases.setdefault(quad.subject, {})[quad.predicate.value.split("#")[-1]] = quad.object.value
    cases = [case for case in cases.values() if "action" in case]
    assert len(cases) > 150
    for case in cases:
        path = folder / case["action"].removeprefix(home)
        options = ["--strict", "-k1", "--device", "cpu", "--force", "--base", case["action"]]
        gpart(*options, "-o", "out", path, status=0 if "result" in case else 1)
        if "result" in case:
            expected = ox.parse(path=folder / case["result"].removeprefix(home))
            assert shard(gpart) == canonical(expected), path


def arrays(path):
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        return {n: file[n][()].tolist() for n in names if isinstance(file[n], h5py.Dataset)}


def test_ids_and_blank_nodes_are_those_of_the_first_release(gpart, root):
    fixture = root / "tests/fixtures/rdfxml-0.1.0"
    gpart("stage", fixture / "graph.rdf", "--base", BASE, "-o", "graph.h5")
    expected = arrays(fixture / "graph.h5")
    assert expected and expected.items() <= arrays(gpart.cwd / "graph.h5").items()


@pytest.mark.parametrize("seed", range(4))
def test_random_documents_agree_with_rapper(gpart, seed):
    read(gpart, document(seed, 25), "--strict")
    peer = subprocess.check_output(["rapper", "-q", gpart.cwd / "data", BASE])
    assert shard(gpart) == canonical(ox.parse(peer, ox.RdfFormat.N_TRIPLES))


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ('<e:p e:a="x"/><e:q/>', ':p [ :a "x"@de ]; :q ""@de'),
        ('<e:p xml:lang="" e:a=" x  y "/>', ':p [ :a " x  y " ]'),
        ('<e:p rdf:resource="http://e/x/../y"/>', ":p <http://e/x/../y>"),
        (f'<e:p rdf:datatype="{RDF}langString">x</e:p>', ':p "x"@de'),
        ('<e:p xml:base="http://b/c?q#f" rdf:resource=""/>', ":p <http://b/c?q>"),
        ('<e:p xml:base="http://b/" rdf:datatype="t">x</e:p>', ':p "x"^^<http://b/t>'),
        ('<e:p xml:base="d/" rdf:resource="o" rdf:type="t"/>', ":p <d/o>. <d/o> a <d/t>"),
    ],
)
def test_the_base_and_language_apply_wherever_they_are_in_scope(gpart, properties, expected):
    read(gpart, about(properties, ' xml:lang="de" e:label="Haus"'), "--strict")
    assert shard(gpart) == graph(f':s :label "Haus"@de; {expected} .')


def test_an_xml_literal_is_exclusive_canonical_xml(gpart):
    given = (
        "&gt;&#13;<!-- c --><?t  d?><![CDATA[<]]><b z='&#9;\"' a:y='1' e:y='2' xml:lang='de' "
        "xmlns='http://d/' xmlns:a='http://z/' xmlns:u='http://u/'><e:c/><i xmlns=''/></b><e:k/>"
    )
    expected = (
        '&gt;&#xD;<!-- c --><?t d?>&lt;<b xmlns="http://d/" xmlns:a="http://z/" '
        'xmlns:e="http://e/" z="&#x9;&quot;" e:y="2" xml:lang="de" a:y="1">'
        '<e:c></e:c><i xmlns=""></i></b><e:k xmlns:e="http://e/"></e:k>'
    )
    read(gpart, about(f'<e:p xml:lang="en" rdf:parseType="Literal">{given}</e:p>'))
    assert shard(gpart) == graph(f":s :p {json.dumps(expected)}^^rdf:XMLLiteral .")


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ('<e:p><e:T rdf:ID="i"/></e:p>' * 3, ":p <#i>. <#i> a :T"),
        ('<e:p><e:T rdf:ID="1%20b"/></e:p>', ":p <#1%20b>. <#1%20b> a :T"),
        ('<e:p rdf:nodeID="1 a"/><e:q rdf:nodeID="1 a"/><e:r rdf:nodeID="1:a"/>',
         ":p _:a; :q _:a; :r _:b"),
        ('<e:p rdf:resource=" http://e/o "/>', ":p :o"),
        ('<e:p xml:lang="en_GB">x</e:p>', ':p "x"@en-gb'),
        ('<r:p xmlns:r="ns#">x</r:p>', '<ns#p> "x"'),
        ('<e:p datatype="http://e/t">x</e:p>', ':p "x"^^:t'),
        ('<e:p rdf:datatype="http://e/t" rdf:resource="http://e/o"/>', ":p :o"),
    ],
)  # fmt: skip
def test_loose_writing_gets_one_warning_and_strict_refuses_it(gpart, properties, expected):
    (warning,) = read(gpart, about(properties)).stderr.splitlines()
    assert "warning: data:3: " in warning
    assert shard(gpart) == graph(f":s {expected} .")
    assert "data:3: " in read(gpart, about(properties), "--strict", status=1).stderr


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("<e:p>some <e:i>marked</e:i> text</e:p>", "'e:p' holds the text 'some'"),
        ('<e:p><e:T e:a="1"><e:q>2</e:q></e:T>late</e:p>', "'e:p' holds the text 'late'"),
        ('<e:p rdf:resource="o">text</e:p>', "'e:p' holds the text"),
        ('<e:p e:a="1"><e:T></e:T></e:p>', "'e:p' has an object already"),
        ("<e:p><e:T></e:T><e:U></e:U></e:p>", "cannot hold 'e:U'"),
        ("<e:p><Thing></Thing></e:p>", "the node element 'Thing' has no namespace"),
        ("<x:p>1</x:p>", "the prefix of 'x:p' is not declared"),
        ('<e:p a="1"></e:p>', "the attribute 'a' has no namespace"),
        ("stray", "holds the text 'stray'"),
    ],
)
def test_an_error_in_the_grammar_costs_only_its_property(gpart, bad, cause):
    text = about(GOOD + bad + GOOD)
    errors = read(gpart, text, status=1).stderr
    assert "data:3: " in errors and cause in errors and "--skip-invalid" in errors
    counts = json.loads(read(gpart, text, "--skip-invalid", "--json").stdout)["graph"]
    assert (shard(gpart), counts["skipped"], counts["terms"]) == (graph(':s :good "1" .'), 1, 3)
    assert (gpart.cwd / "out/skipped.txt").read_text().splitlines()[1:] == [bad]


def test_a_node_without_a_namespace_is_named_and_skipped_whole(gpart):
    text = about(GOOD).replace("</rdf:RDF>", f"\n<Thing>\n{GOOD}</Thing></rdf:RDF>")
    assert "data:4: the node element 'Thing'" in read(gpart, text, status=1).stderr
    read(gpart, text, "--skip-invalid")
    assert shard(gpart) == graph(':s :good "1" .')


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (about("<e:p>a & b</e:p>"), "& is written &amp;"),
        (about(GOOD)[:-3], "cut short"),
        (about(GOOD) + "\nhttp://e/next\n", "cut short"),
        (about(GOOD) + '<?xml version="1.0"?><!-- next -->', "cut short"),
        (about(GOOD) + "\nmore words", "text outside the root"),
        (about(GOOD) + '<?xml version="1.0" encoding="latin1"?>' + about(GOOD), "another encoding"),
        (about(GOOD).replace("syntax-ns#", "syntax#"), "must be in the namespace"),
        ('<!DOCTYPE r SYSTEM "own.dtd">' + about("<e:p>&x;</e:p>"), "does not declare"),
        ('<!DOCTYPE r SYSTEM "own.dtd">' + about('<e:p rdf:resource="&x;"/>'), "does not declare"),
        ('<!DOCTYPE r SYSTEM "own.dtd" [<!ENTITY y "&x;">]>' + about('<e:p e:a="&y;"/>'),
         "does not declare"),
        ('<!DOCTYPE r [<!ENTITY % p SYSTEM "own.dtd"> %p;]>' + about(GOOD), "parameter entity"),
        ('<!DOCTYPE r [<!ENTITY a "&b;"><!ENTITY b "&a;">]>' + about(GOOD), "holds itself"),
        (f'<!DOCTYPE r [<!ENTITY a "{"a" * 60000}">]>' + about(f"<e:p>{'&a;' * 9000}</e:p>"),
         "more than 100 times"),
        (about('<e:p rdf:parseType="Literal">' + "<a>" * 100000), "nest more than"),
    ],
    ids=lambda value: value[-24:],
)  # fmt: skip
def test_bad_xml_is_refused_without_a_hint_to_skip_it(gpart, text, cause):
    (gpart.cwd / "own.dtd").write_text('<!ENTITY x "outside">')
    errors = read(gpart, text, status=1).stderr
    assert cause in errors and "--skip-invalid" not in errors


def test_documents_in_a_row_have_their_own_addresses_and_blank_nodes(gpart):
    one = f'<?xml version="1.0"?>{OPEN}<e:T rdf:about=""><e:p rdf:nodeID="n"/></e:T></rdf:RDF>'
    with zipfile.ZipFile(gpart.cwd / "all.zip", "w") as archive:
        archive.writestr("all.txt", "".join(f"http://e/n{i}\n{one}\n" for i in range(3)))
    assert run(gpart, "all.zip").stderr == ""
    assert shard(gpart) == graph("".join(f":n{i} a :T; :p [] . " for i in range(3)))
    run(gpart, "all.zip", "--strict", status=1)


@pytest.mark.parametrize(
    "text",
    [
        SITEMAP,
        '<?xml version="1.0"?><library><article key="a"/></library>',
        "<library>\n<title>T</title>\n</library>\n",
        '<osm version="0.6"><node id="1"/></osm>',
        f'<svg xmlns="http://s/" xmlns:rdf="{RDF}" width="1"/>',
    ],
)
def test_other_xml_is_refused_if_named_and_left_out_if_found(gpart, text):
    for options in ([], ["--skip-invalid"]):
        errors = read(gpart, text, *options, status=1).stderr
        assert "XML that is not RDF" in errors and "--" not in errors
    (gpart.cwd / "in").mkdir()
    (gpart.cwd / "in/a.xml").write_text(text)
    (gpart.cwd / "in/b.xml").write_text(about(GOOD))
    with zipfile.ZipFile(gpart.cwd / "in.zip", "w") as archive:
        archive.writestr("a.xml", text)
        archive.writestr("b.xml", about(GOOD))
    for source in ("in", "in.zip"):
        assert f"{source}/a.xml is not read" in run(gpart, source).stderr
        assert shard(gpart) == graph(':s :good "1" .')
        run(gpart, source, "data", status=1)


def test_a_root_node_that_fits_the_grammar_is_read_if_named(gpart):
    assert "no sign of RDF" in read(gpart, f'<e:T xmlns:e="http://e/">{GOOD}</e:T>').stderr
    assert shard(gpart) == graph('[] a :T; :good "1" .')
    assert run(gpart, "data", "--syntax", "rdfxml").stderr == ""


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("# note\nPrefix(:=<http://e/>)\nOntology(<http://e/o>)\n", "functional syntax"),
        ("Prefix: e: <http://e/>\nOntology: <http://e/o>\n", "Manchester syntax"),
        ("format-version: 1.2\n\n[Term]\nid: E:1\n", "OBO"),
    ],
)
def test_other_syntaxes_of_ontologies_are_refused_by_name(gpart, text, name):
    errors = read(gpart, text, status=1).stderr
    assert name in errors and "--skip-invalid" not in errors


@pytest.mark.parametrize("text", ["Prefix : <http://e/>\n:s :p :o .", "<s> <p> </s> ."])
def test_turtle_that_resembles_those_is_still_turtle(gpart, text):
    read(gpart, text)
    assert shard(gpart) == canonical(ox.parse(text, ox.RdfFormat.TURTLE, base_iri=BASE))


@pytest.mark.ranks
def test_ranks_share_a_file_and_leave_out_other_xml(gpart):
    (gpart.cwd / "in").mkdir()
    (gpart.cwd / "in/a.xml").write_text(SITEMAP)
    node = '<e:T rdf:about="http://e/{0}"><e:p e:a="{1}"/><e:q>a<e:b/></e:q></e:T>\n'
    nodes = "".join(node.format(i, "x" * 4000) for i in range(1800))
    (gpart.cwd / "in/b.rdf").write_text(f"{OPEN}{nodes}</rdf:RDF>")
    job = ["in", "-k", 2, "-a", "hash", "--device", "cpu", "--skip-invalid"]
    counts = json.loads(same_as_one_process(gpart, 3, *job).stdout)["graph"]
    assert (counts["triples"], counts["skipped"]) == (3 * 1800, 1800)
