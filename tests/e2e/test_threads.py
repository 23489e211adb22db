"""Many threads give what one gives. `./dev races` runs these under ThreadSanitizer.

A loop takes one thread for each 4,096 steps and the reader one for each chunk, so a smaller graph
would leave the threads idle.
"""

import bz2
import gzip
import json
import lzma
import zipfile

import pyoxigraph as ox
import pytest

UB = "PREFIX : <http://swat.cse.lehigh.edu/onto/univ-bench.owl#> "
QUERIES = {
    "join": "SELECT * { ?s :advisor ?p ; :takesCourse ?c . ?p :teacherOf ?c }",
    "groups": "SELECT ?p (COUNT(DISTINCT ?o) AS ?n) { ?s ?p ?o } GROUP BY ?p",
    "new terms": 'SELECT DISTINCT (UCASE(?o) AS ?u) { ?s ?p ?o FILTER REGEX(?o, "t[0-9]*7@") }',
    "path": "SELECT * { ?s :memberOf/:subOrganizationOf+ ?u FILTER EXISTS { ?s :advisor ?p } }",
    "early end": "SELECT (COUNT(*) AS ?n) { SELECT * { ?s ?p ?o . ?o ?q ?r } LIMIT 30000 }",
}
ON_CPU = ["--device", "cpu"]


@pytest.fixture(scope="module")
def text(session_gpart):
    session_gpart("generate", "lubm", 1, "-o", "threads.nt")
    return session_gpart.cwd / "threads.nt"


@pytest.fixture(scope="module")
def staged(session_gpart, text):
    session_gpart("stage", text, "-j", 1, "-o", "threads.h5")
    return session_gpart.cwd / "threads.h5"


@pytest.fixture(scope="module")
def parts(session_gpart, staged):
    session_gpart(staged, "-a", "hash", "-j", 1, *ON_CPU, "--no-shards", "-o", "threads")
    return session_gpart.cwd / "threads"


@pytest.fixture(scope="module")
def peer(text):
    store = ox.Store()
    store.load(path=text, format=ox.RdfFormat.N_TRIPLES)
    return store


def shards(gpart, source, threads, *options):
    folder = gpart.cwd / f"on{threads}"
    run = gpart(source, "-j", threads, *ON_CPU, "-o", folder, "--json", *options)
    return [(folder / part["file"]).read_bytes() for part in json.loads(run.stdout)["parts"]]


def test_the_dictionary_numbers_terms_by_first_occurrence(gpart, text):
    gpart(text, "-j", 8, "-a", "hash", *ON_CPU, "--no-shards", "--attach", "none", "-o", "out")
    owners = gpart("export", "out", "--format", "owners").stdout.splitlines()
    triples = (line[:-2].split(" ", 2) for line in text.read_text().splitlines())
    terms = dict.fromkeys(term for s, _, o in triples for term in (s, o))
    assert [line.split("\t")[0] for line in owners] == list(terms)


@pytest.mark.parametrize(
    ("codec", "level"),
    [(bz2, {"compresslevel": 1}), (gzip, {"compresslevel": 1}), (lzma, {"preset": 0})],
)
def test_a_compressed_pipe_on_8_threads_stages_as_its_text(gpart, text, staged, codec, level):
    data, step = text.read_bytes(), 1 << 20
    parts = (codec.compress(data[at : at + step], **level) for at in range(0, len(data), step))
    gpart("stage", "-", "-j", 8, "-o", "piped.h5", input=b"".join(parts))
    assert (gpart.cwd / "piped.h5").read_bytes() == staged.read_bytes()


def test_files_side_by_side_give_the_ids_of_one_file(gpart, text):
    lines = text.read_bytes().splitlines(keepends=True)[:40000]
    (gpart.cwd / "whole.nt").write_bytes(b"".join(lines))
    (gpart.cwd / "0.nt").write_bytes(b"".join(lines[:10000]))
    (gpart.cwd / "1.nt.gz").write_bytes(gzip.compress(b"".join(lines[10000:30000]), 1))
    with zipfile.ZipFile(gpart.cwd / "2.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for at in range(30000, 40000, 500):
            archive.writestr(f"{at}.nt", b"".join(lines[at : at + 500]))
    gpart("stage", "whole.nt", "-j", 1, "-o", "one.h5")
    gpart("stage", "0.nt", "1.nt.gz", "2.zip", "-j", 8, "-o", "many.h5")
    assert (gpart.cwd / "many.h5").read_bytes() == (gpart.cwd / "one.h5").read_bytes()


def test_rdfxml_is_staged_as_on_one_thread(gpart, features, text):
    if "expat" not in features:
        pytest.skip("built without expat")
    ox.serialize(ox.parse(path=text), gpart.cwd / "in.rdf", ox.RdfFormat.RDF_XML)
    for threads in (1, 17):
        gpart("stage", "in.rdf", "-j", threads, "-o", f"{threads}.h5")
    assert (gpart.cwd / "1.h5").read_bytes() == (gpart.cwd / "17.h5").read_bytes()


@pytest.mark.parametrize("method", ["brgp", "mpc", "path", "shape", "schema"])
def test_the_kernels_give_the_same_shards_on_8_threads(gpart, staged, method):
    assert shards(gpart, staged, 8, "-a", method) == shards(gpart, staged, 1, "-a", method)


@pytest.mark.parametrize("name", QUERIES)
def test_a_query_on_8_threads_agrees_with_pyoxigraph(gpart, parts, peer, name):
    query = UB + QUERIES[name]
    answer = gpart("query", parts, "-e", query, "-j", 8, "--format", "json", text=False).stdout
    ours, theirs = ox.parse_query_results(answer, ox.QueryResultsFormat.JSON), peer.query(query)
    names = theirs.variables
    got, expected = (sorted([str(row[n]) for n in names] for row in t) for t in (ours, theirs))
    assert expected and got == expected


@pytest.mark.heavy
def test_a_whole_job_on_64_threads(gpart):
    gpart("generate", "lubm", 3, "-o", "large.nt")
    many = shards(gpart, "large.nt", 64, "-k", 64)
    assert many == shards(gpart, "large.nt", 1, "-k", 64)
    lines = set((gpart.cwd / "large.nt").read_bytes().splitlines())
    assert {line for shard in many for line in shard.splitlines()} == lines
    gpart("verify", "on64", "-j", 64)
