"""What gpart reads, seen in a single shard, against pyoxigraph and rapper."""

import gzip
import json
import shutil
import subprocess

import pyoxigraph as ox
import pytest

BASE = "http://example.org/base/file"
RDFT = "http://www.w3.org/ns/rdftest#"
ACTION = ox.NamedNode("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#action")
TYPE = ox.NamedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")
SUITES = {
    "rdf-n-triples": "ntriples",
    "rdf-n-quads": "nquads",
    "rdf-turtle": "turtle",
    "rdf-trig": "trig",
}


def canonical(quads):
    dataset = ox.Dataset(quads)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


def run(gpart, *arguments, **more):
    options = ["-q", "-k", 1, "--device", "cpu", "--base", BASE, "--force", "-o", "out"]
    return gpart(*options, *arguments, **more)


def shard(gpart):
    (path,) = (gpart.cwd / "out").glob("part-0000.n?")
    return canonical(ox.parse(path=path))


def w3c_cases(w3c, suite):
    """Each test's file, and whether it is valid."""
    folder = w3c / "rdf/rdf11" / suite
    manifest = ox.Dataset(ox.parse(path=folder / "manifest.ttl", base_iri=BASE))
    kinds = {quad.subject: quad.object.value for quad in manifest.quads_for_predicate(TYPE)}
    cases = [
        (folder / quad.object.value.rsplit("/", 1)[1], "Negative" not in kinds[quad.subject])
        for quad in manifest.quads_for_predicate(ACTION)
        if kinds[quad.subject].startswith(RDFT)
    ]
    assert len(cases) > 50
    return sorted(cases)


@pytest.mark.parametrize("suite", SUITES)
@pytest.mark.heavy
def test_valid_w3c_files_give_the_graph_that_pyoxigraph_reads(gpart, w3c, suite):
    for path in (path for path, valid in w3c_cases(w3c, suite) if valid):
        expected = canonical(ox.parse(path=path, base_iri=BASE))
        # Turtle and TriG are cut into statements in another way when skipping.
        for flag in ["--strict"] if "-n-" in suite else ["--strict", "--skip-invalid"]:
            run(gpart, flag, path)
            assert shard(gpart) == expected, path.name


@pytest.mark.parametrize("suite", SUITES)
def test_invalid_w3c_files_are_refused_when_strict(gpart, w3c, suite):
    for path in (path for path, valid in w3c_cases(w3c, suite) if not valid):
        result = run(gpart, "--strict", "--syntax", SUITES[suite], path, status=None)
        assert result.returncode == 1, path.name


@pytest.mark.parametrize(
    ("name", "syntax"),
    [
        ("lubm-head.nt", "turtle"),
        ("uk-university-links.nt", "ntriples"),
        ("ontology.210715.ttl", "turtle"),
        ("metadata.ttl", "turtle"),
        ("foaf.nq", "nquads"),
        ("biolink.owl", "turtle"),
        ("spellings.nt", "ntriples"),
        ("serd-traps.ttl", "turtle"),
    ],
)
def test_published_files_give_the_graph_that_rapper_reads(gpart, shared, name, syntax):
    if not shutil.which("rapper"):
        pytest.skip("rapper is not installed")
    path = shared / "inputs" / name
    command = ["rapper", "-q", "-i", syntax, "-o", "nquads", path, BASE]
    expected = subprocess.run(command, check=True, capture_output=True).stdout
    run(gpart, path)
    assert shard(gpart) == canonical(ox.parse(expected, format=ox.RdfFormat.N_QUADS))
    (written,) = (gpart.cwd / "out").glob("part-0000.n?")
    again = subprocess.run(
        ["rapper", "-q", "-i", "nquads", "-o", "nquads", written], check=True, capture_output=True
    )
    assert not again.stderr
    assert shard(gpart) == canonical(ox.parse(again.stdout, format=ox.RdfFormat.N_QUADS))


@pytest.mark.parametrize(
    ("name", "place", "cause"),
    [
        ("two-bad-lines.nt", ":2:70:", "space"),
        ("categorization.ttl", ":9:", "dct:"),
        ("WP8-EMSC-WebServices.ttl", ":130:", "Windows-1252"),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(gpart, shared, name, place, cause):
    result = run(gpart, shared / "inputs" / name, status=1)
    assert name + place in result.stderr
    assert cause in result.stderr
    assert not (gpart.cwd / "out").exists()


def test_a_compressed_pipe_is_read_beside_a_file_with_the_same_blank_label(gpart):
    line = b"_:a <http://e/p> <http://e/o> .\n"
    (gpart.cwd / "first.nt").write_bytes(line)
    result = run(gpart, "--json", "first.nt", "-", input=gzip.compress(line * 50_000))
    counts = json.loads(result.stdout)["graph"]
    assert (counts["triples"], counts["duplicates"]) == (2, 49_999)


def test_relative_iris_resolve_against_the_file_itself(gpart):
    path = gpart.cwd / "a b.nt"
    path.write_text("<> <http://e/p> <#x> .\n" * 2)
    result = gpart("-k", 1, "-o", "out", path.name)
    assert result.stderr.count("relative IRI") == 1
    assert {quad.subject.value for quad in shard(gpart)} == {path.resolve().as_uri()}
