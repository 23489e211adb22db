"""Result formats, read back with Python's own parsers."""

import csv
import io
import json
import os
import pty
import tty
from xml.etree import ElementTree

import pytest

XSD = "http://www.w3.org/2001/XMLSchema#"
SPARQL = "{http://www.w3.org/2005/sparql-results#}"
CONTROLS = "\x7f\x85\x9b\u061c\u200e\u200f\u202a\u202e\u2066\u2069"
NOT_XML = "\x00\x07\x1b"
STRINGS = ["", "a,b", 'say "x"', "a\\nb", "1\n2\r3\t4", "<&]]>", "é日😀", CONTROLS]
STRINGS += ["long enough for whole vectors " + text for text in STRINGS]
BINDINGS = [{"type": "literal", "value": text} for text in STRINGS] + [
    {"type": "literal", "value": 'x"@y', "xml:lang": "en-gb"},
    {"type": "literal", "value": "5", "datatype": "x:t?a&b"},
    {"type": "uri", "value": "x:a,b&é"},
]
QUERY = "SELECT ?unbound ?o { ?s <x:p> ?o } ORDER BY ?s"


def spell(binding):
    if binding["type"] == "uri":
        return f"<{binding['value']}>"
    text = json.dumps(binding["value"], ensure_ascii=False).replace("\x7f", "\\u007F")
    if "datatype" in binding:
        return f"{text}^^<{binding['datatype']}>"
    return f"{text}@{binding['xml:lang']}" if "xml:lang" in binding else text


@pytest.fixture(scope="module")
def folder(session_gpart, tmp_path_factory):
    root = tmp_path_factory.mktemp("results")
    lines = [f"<x:s{i:02}> <x:p> {spell(b)} .\n" for i, b in enumerate(BINDINGS)]
    lines += [f"<x:s> <x:control> {json.dumps(NOT_XML)} .\n", "<x:s> <x:blank> _:b .\n"]
    lines += [f'<x:n{i:03}> <x:n> "{i}"^^<{XSD}integer> .\n' for i in range(250)]
    (root / "in.nt").write_text("".join(lines), encoding="utf-8")
    session_gpart(root / "in.nt", "-a", "hash", "-k", 2, "-o", root / "out", "--device", "cpu")
    return root / "out"


@pytest.fixture
def answer(gpart, folder):
    def run(form, query=QUERY):
        return gpart("query", folder, "-e", query, "--format", form, text=False).stdout.decode()

    return run


def on_terminal(gpart, *arguments):
    reader, writer = pty.openpty()
    tty.setraw(writer)
    process = gpart.start(*arguments, stdout=writer)
    os.close(writer)
    output = b""
    try:
        while block := os.read(reader, 65536):
            output += block
    except OSError:  # how Linux ends a terminal's output
        pass
    os.close(reader)
    errors = process.communicate()[1]
    assert process.returncode == 0, errors
    return output.decode()


def read_xml(text):
    return [
        {"type": term.tag.removeprefix(SPARQL), "value": term.text or ""}
        | {("xml:lang" if key.endswith("}lang") else key): v for key, v in term.attrib.items()}
        for (term,) in ElementTree.fromstring(text).iter(SPARQL + "binding")
    ]


def test_json_keeps_every_character(answer):
    assert json.loads(answer("json")) == {
        "head": {"vars": ["unbound", "o"]},
        "results": {"bindings": [{"o": binding} for binding in BINDINGS]},
    }


def test_xml_keeps_every_character(answer):
    assert read_xml(answer("xml")) == BINDINGS


def test_csv_has_the_plain_values(answer):
    rows = list(csv.reader(io.StringIO(answer("csv"), newline="")))
    assert rows == [["unbound", "o"]] + [["", binding["value"]] for binding in BINDINGS]


def test_tsv_has_the_spellings(answer):
    assert answer("tsv") == "?unbound\t?o\n" + "".join(f"\t{spell(b)}\n" for b in BINDINGS)


def test_a_blank_node_has_one_label_in_all_formats(answer):
    query = "SELECT ?o { ?s <x:blank> ?o }"
    (binding,) = read_xml(answer("xml", query))
    assert binding["type"] == "bnode"
    assert json.loads(answer("json", query))["results"]["bindings"] == [{"o": binding}]
    assert answer("csv", query) == f"o\r\n_:{binding['value']}\r\n"


@pytest.mark.parametrize(("predicate", "word"), [("p", "true"), ("absent", "false")])
def test_ask_in_every_format(answer, predicate, word):
    query = f"ASK {{ ?s <x:{predicate}> ?o }}"
    assert json.loads(answer("json", query)) == {"head": {}, "boolean": word == "true"}
    assert ElementTree.fromstring(answer("xml", query)).findtext(SPARQL + "boolean") == word
    assert [answer(form, query).strip() for form in ("csv", "tsv", "table")] == [word] * 3


def test_xml_refuses_what_it_cannot_hold(gpart, folder):
    query = "SELECT ?o { ?s <x:control> ?o }"
    result = gpart("query", folder, "-e", query, "--format", "xml", status=1)
    assert "U+0000" in result.stderr
    assert result.stdout == ""


def test_a_format_must_suit_the_form(gpart, folder):
    gpart("query", folder, "-e", QUERY, "--format", "ntriples", status=2)
    gpart("query", folder, "-e", "DESCRIBE <x:s>", "--format", "xml", status=2)


def test_a_table_is_aligned_by_what_a_terminal_shows(answer):
    query = 'SELECT ?a ?b { VALUES (?a ?b) { ("日本" 1) (UNDEF 2e0) (<x:a> UNDEF) } } ORDER BY ?b'
    assert answer("table", query).splitlines() == [
        "?a      ?b",
        "------  -----------------",
        "<x:a>",
        '"日本"  1',
        '        "2e0"^^xsd:double',
        "(3 rows)",
    ]


@pytest.mark.parametrize("count", [0, 99, 100, 101, 250])
def test_a_table_loses_no_row_that_it_holds_back(answer, count):
    lines = answer("table", f"SELECT ?s ?n {{ ?s <x:n> ?n }} ORDER BY ?s LIMIT {count}")
    assert lines.splitlines()[2:] == [f"<x:n{i:03}>  {i}" for i in range(count)] + [
        f"({count} rows)"
    ]


@pytest.mark.parametrize("form", ["table", "csv", "tsv", "json", "xml", "ntriples"])
def test_no_control_character_reaches_a_terminal(gpart, folder, form):
    query = "CONSTRUCT WHERE { ?s ?p ?o }" if form == "ntriples" else "SELECT ?o { ?s ?p ?o }"
    output = on_terminal(
        gpart, "query", folder, "-e", QUERY if form == "xml" else query, "--format", form
    )
    assert "é日😀" in output
    assert not set(output.replace("\r\n", "\n")) & set(CONTROLS + NOT_XML + "\r\t")


def test_json_on_a_terminal_means_the_same(gpart, folder, answer):
    shown = on_terminal(gpart, "query", folder, "-e", QUERY, "--format", "json")
    assert json.loads(shown) == json.loads(answer("json"))


def test_a_failed_write_is_an_error(gpart, folder):
    with open("/dev/full", "w") as full:
        result = gpart("query", folder, "-e", QUERY, stdout=full, status=3)
    assert "No space left" in result.stderr
