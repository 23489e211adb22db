"""All that lies between a path and UTF-8 text, and RDF/XML."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import pyoxigraph as ox
import pytest
from test_input import BASE, canonical, run, shard

ONE = '_:x <http://e/p> "café" .\n'.encode()
TWO = b'_:x <http://e/p> "two" .\n'
APART = ONE + TWO.replace(b"_:x", b"_:y")
XML = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e/">
<rdf:Description><e:p>{}</e:p></rdf:Description></rdf:RDF>"""


def graph(text):
    return canonical(ox.parse(text, ox.RdfFormat.TURTLE))


def read(gpart, data, *options, **more):
    (gpart.cwd / "data").write_bytes(data)
    return run(gpart, "data", *options, **more)


def tar(*members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for i, data in enumerate(members):
            entry = tarfile.TarInfo(f"./d/{i}")
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return out.getvalue()


def zipped(*members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for i, data in enumerate(members):
            archive.writestr(f"d/{i}", data)
    return out.getvalue()


@pytest.fixture
def expat(features):
    if "expat" not in features:
        pytest.skip("built without expat")


@pytest.mark.parametrize("codec", [gzip, bz2, lzma])
def test_every_stream_is_read_and_a_cut_one_is_refused(gpart, codec):
    data = codec.compress(ONE) + codec.compress(TWO)
    read(gpart, data)
    assert shard(gpart) == graph(ONE + TWO)
    assert "truncated" in read(gpart, data[:-3], status=1).stderr


@pytest.mark.parametrize("pack", [tar, zipped])
def test_members_keep_their_blank_nodes_apart(gpart, pack):
    run(gpart, "-", input=lzma.compress(pack(ONE, gzip.compress(TWO))))
    assert shard(gpart) == graph(APART)


def test_an_archive_cut_anywhere_is_refused(gpart):
    whole = zipped(ONE, TWO)
    cuts = [whole[:n] for n in (40, whole.index(b"PK\1\2") + 8, -1)]
    for data in [*cuts, tar(ONE, TWO)[:1024], gzip.compress(tar(ONE))[:-2]]:
        assert "truncated" in read(gpart, data, status=1).stderr


def test_a_folder_is_read_in_byte_order_and_names_what_it_leaves_out(gpart):
    (gpart.cwd / "in/Z").mkdir(parents=True)
    for name, data in {"a": TWO, "Z/README.nt": ONE, "README": b"Hello", ".old": TWO}.items():
        (gpart.cwd / "in" / name).write_bytes(data)
    errors = gpart("-k", 1, "-o", "out", "in").stderr
    assert "in/README is not read" in errors
    assert "in/.old is not read" in errors
    assert shard(gpart) == graph(APART)
    assert '_:f1_x <http://e/p> "two"' in (gpart.cwd / "out/part-0000.nt").read_text("utf-8")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    "tail",
    [b"@prefix e: <http://e/> .\ne:a e:b 1 .\n", b"_:x a _:y .\n", b'_:x <e:p> """a\nb""" .\n'],
)
def test_turtle_may_open_with_many_n_triples(gpart, pack, tail):
    read(gpart, pack(TWO * 5000 + tail))
    assert shard(gpart) == graph(TWO + tail)
    assert "data:5002:" in read(gpart, pack(TWO * 5000 + b"_:x a _:y .\n?\n"), status=1).stderr


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_wide_encodings_need_no_option(gpart, encoding):
    read(gpart, ONE.decode().encode(encoding))
    assert shard(gpart) == graph(ONE)


def test_a_byte_outside_the_encoding_is_never_replaced(gpart):
    errors = read(gpart, TWO + b"#\x81\n", "--encoding", "windows-1252", status=1).stderr
    assert "line 2 is not valid windows-1252" in errors


def test_query_files_are_decoded(gpart):
    read(gpart, ONE)
    query = gpart.cwd / "q.rq"
    for encoding, options in [("utf-16", []), ("cp1252", ["--encoding", "cp1252"])]:
        query.write_text('SELECT ?p { ?s ?p "café" }', encoding)
        assert "<http://e/p>" in gpart("query", "out", query, *options).stdout
    assert "--encoding" in gpart("query", "out", query, status=None).stderr


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b'[\n{ "@id": "a" }]', "JSON-LD"),
        (b"$HDT\1", "HDT"),
        (b"\n<html><body>404</body></html>", "HTML"),
        (b"7z\xbc\xaf\x27\x1c", "7z"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
    ],
)
def test_other_formats_are_refused_by_name(gpart, data, name):
    assert name in read(gpart, data, status=1).stderr


def test_xml_is_read_or_the_missing_part_is_named(gpart, features):
    data = XML.format("café").encode()
    if "expat" in features:
        read(gpart, data)
        assert shard(gpart) == graph(ONE)
    else:
        assert "built without expat" in read(gpart, data, status=1).stderr


@pytest.mark.usefixtures("expat")
def test_xml_skips_a_triple_with_a_bad_term_but_no_bad_markup(gpart):
    bad = '\n<e:q rdf:resource="http://e/a b"/>\n<e:q xml:lang="e n">x</e:q>\n<e:p>'
    data = XML.format("café").replace("<e:p>", bad).encode()
    assert "data:3: an IRI holds a space" in read(gpart, data, status=1).stderr
    manifest = json.loads(read(gpart, data, "--skip-invalid", "--json").stdout)
    assert shard(gpart) == graph(ONE)
    assert (manifest["graph"]["skipped"], manifest["graph"]["terms"]) == (2, 3)
    assert (gpart.cwd / "out/skipped.txt").read_text().splitlines()[1::2] == [
        r"_:f0-1 <http://e/q> <http://e/a\u0020b> .",
        '_:f0-1 <http://e/q> "x"@e n .',
    ]
    errors = read(gpart, XML.format("</x>").encode(), "--skip-invalid", status=1).stderr
    assert "--skip-invalid leaves out only" in errors


@pytest.mark.usefixtures("expat")
def test_xml_follows_its_declared_encoding(gpart):
    for encoding in ["UTF-16", "windows-1252"]:
        text = f'<?xml version="1.0" encoding="{encoding}"?>' + XML.format("café")
        read(gpart, text.encode(encoding))
        assert shard(gpart) == graph(ONE)


@pytest.mark.usefixtures("expat")
def test_xml_entities_are_internal_and_bounded(gpart):
    (gpart.cwd / "own").write_text("outside")
    laughs = "".join(f'<!ENTITY e{i} "{f"&e{i + 1};" * 10}">' for i in range(9))
    for entities, cause in [
        (f'<!ENTITY e0 SYSTEM "file://{gpart.cwd}/own">', "external"),
        (laughs + '<!ENTITY e9 "ha">', "expands"),
    ]:
        text = f"<!DOCTYPE r [{entities}]>" + XML.format("&e0;")
        assert cause in read(gpart, text.encode(), status=1).stderr


@pytest.mark.usefixtures("expat")
def test_published_files_are_told_by_content(gpart, shared):
    inputs = shared / "inputs"
    with zipfile.ZipFile(inputs / "NPGObjAltTitles2.n3.zip") as archive:
        member = archive.read(archive.namelist()[0])
    legacy = "WP8-EMSC-WebServices.ttl"
    for name, decode, options in [
        ("ACTUSContractTermMapping.rdf", bytes, []),
        ("biolink.owl", bytes, []),
        ("NPGObjAltTitles2.n3.zip", lambda _: member, []),
        ("dbtune_links.nt.bz2", bz2.decompress, []),
        (legacy, lambda data: data.decode("cp1252"), ["--encoding", "windows-1252"]),
    ]:
        run(gpart, inputs / name, *options)
        syntax = ox.RdfFormat.RDF_XML if name.endswith(".rdf") else ox.RdfFormat.TURTLE
        text = decode((inputs / name).read_bytes())
        assert shard(gpart) == canonical(ox.parse(text, syntax, base_iri=BASE)), name
    errors = run(gpart, inputs / legacy, status=1).stderr
    assert f"{legacy}:130:" in errors
    assert "--encoding" in errors
