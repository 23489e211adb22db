"""Expressions, aggregates and order. The values follow SPARQL 1.1, XPath's functions and XSD."""

import hashlib
import json
import random
from decimal import Decimal, localcontext

import pytest

XSD = "http://www.w3.org/2001/XMLSchema#"
NINES = "9" * 38

# Each expression's STR(), or None for an error.
CASES = {
    "numbers": {
        "0.1 + 0.2": "0.3",
        "1 / 3": "0.333333333333333333",
        "1 / 0": None,
        "-1e0 / 0": "-INF",
        "0.1e0 + 0.2e0": repr(0.1 + 0.2).replace("0.3", "3.") + "E-1",
        f"{NINES} - 1": str(int(NINES) - 1),
        f"{NINES} + 1": None,
        f"{NINES} * {NINES}": None,
        f"{NINES}9 > 1": "true",
        f"{NINES}9 + 0": None,
        "ROUND((100 / 3) * (100 / 3))": "1111",
        "ROUND(-2.5)": "-2",
        "ROUND(0.49999999999999994e0)": "0.0E0",
        "isNumeric('128'^^xsd:byte)": "false",
        "DATATYPE('1'^^xsd:byte + '1'^^xsd:float)": XSD + "float",
        "'NaN'^^xsd:double = 'NaN'^^xsd:double": "false",
        "COALESCE(1 / 0, IF(true, 007, 0))": "007",
    },
    "casts": {
        "xsd:integer(-2.9)": "-2",
        "xsd:integer(' 12 ')": "12",
        "xsd:integer('INF'^^xsd:double)": None,
        "xsd:unsignedByte(256)": None,
        "xsd:double('0x10')": None,
        "xsd:float(0.1)": "1.0E-1",
        "xsd:string(1e6)": "1.0E6",
        "xsd:string(1.50e0)": "1.5",
        "xsd:dateTime('1999-12-31T24:00:00-05:00')": "2000-01-01T00:00:00-05:00",
        "xsd:date('1900-02-29')": None,
        "xsd:date('-0044-03-15T23:00:00.5Z'^^xsd:dateTime)": "-0044-03-15Z",
    },
    "times": {
        "xsd:dateTime('2002-04-02T12:00:00-01:00') = xsd:dateTime('2002-04-02T17:00:00+04:00')": (
            "true"
        ),
        "xsd:dateTime('2000-01-01T12:00:00') < xsd:dateTime('1999-12-31T23:00:00Z')": None,
        "SECONDS(xsd:dateTime('2011-01-10T14:45:13.815-05:00'))": "13.815",
        "TIMEZONE(xsd:dateTime('2011-01-10T14:45:13+05:30'))": "PT5H30M",
    },
    "strings": {
        "SUBSTR('12345', 1.5, 2.6)": "234",
        "SUBSTR('12345', -3, 5)": "1",
        "SUBSTR('12345', 0e0 / 0, 3)": "",
        r"STRLEN('é\n😀\u0000')": "4",
        "UCASE('straße é')": "straße é".upper(),
        "LCASE('İÉ')": "İÉ".lower(),
        "CONTAINS('a'@en, 'a'@fr)": None,
        "LANG(CONCAT('a'@en, 'b', 'c'@en))": "",
        "STRLANG('a', 'not a tag')": None,
        "IRI('x:a b')": None,
        "SHA384('abc')": hashlib.sha384(b"abc").hexdigest(),
    },
    "regular expressions": {
        "REPLACE('abracadabra', 'a(.)', 'a$1$1')": "abbraccaddabbra",
        "REPLACE('abracadabra', '.*?', '$1')": None,
        "REPLACE('abcd', '(ab)|(a)', '[1=$1][2=$2]')": "[1=ab][2=]cd",
        "REPLACE('a', 'a', '$')": None,
        "REPLACE('a.b', '.', '$', 'q')": "a$b",
        "REPLACE('facet', '[a-z-[aeiou]]+', '_')": "_a_e_",
        r"REPLACE('a-b c', '[\\w-]+', '_')": "_ _",
        r"REGEX('a1 1', '^\\i\\c\\C\\I$')": "true",
        r"REGEX('a\n', 'a$')": "false",
        "REGEX('É', 'é', 'i')": "true",
        "REGEX('a', '(')": None,
        "REGEX('a', 'a', 'z')": None,
    },
}


@pytest.fixture(scope="module")
def folder(session_gpart, tmp_path_factory):
    root = tmp_path_factory.mktemp("values")
    (root / "in.nt").write_text("<x:a> <x:p> <x:b> .\n<x:b> <x:p> <x:c> .\n")
    session_gpart(root / "in.nt", "-a", "hash", "-k", 2, "-o", root / "out", "--device", "cpu")
    return root / "out"


@pytest.fixture
def select(gpart, folder):
    def run(query):
        done = gpart("query", folder, "-e", f"PREFIX xsd: <{XSD}> {query}", "--format", "json")
        answer = json.loads(done.stdout)
        return [
            [row.get(name, {}).get("value") for name in answer["head"]["vars"]]
            for row in answer["results"]["bindings"]
        ]

    return run


def values(names, rows):
    body = " ".join("(" + " ".join(map(str, row)) + ")" for row in rows)
    return f"{{ VALUES ({names}) {{ {body} }} }}"


@pytest.mark.parametrize("family", CASES)
def test_expressions_have_the_specified_values(select, family):
    columns = " ".join(f"(STR({text}) AS ?v{i})" for i, text in enumerate(CASES[family]))
    [row] = select(f"SELECT {columns} {{}}")
    assert dict(zip(CASES[family], row, strict=True)) == CASES[family]


def test_decimal_arithmetic_is_exact(select):
    rng = random.Random(1)
    numbers = [
        Decimal(rng.randrange(-(10**18), 10**18)).scaleb(-rng.randrange(18)) for _ in range(200)
    ]
    pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
    table = values("?a ?b", [(f"{a:f}", f"{b:f}") for a, b in pairs])
    rows = select(f"SELECT ?a ?b (?a - ?b AS ?d) (?a * ?b AS ?p) (?p / ?b AS ?q) {table}")
    assert len(rows) == len(pairs)
    with localcontext() as context:
        context.prec = 80
        for a, b, difference, product, quotient in (map(Decimal, row) for row in rows):
            assert (difference, product, quotient) == (a - b, a * b, a)


def test_a_runaway_pattern_ends_with_a_message(gpart, folder):
    query = f"ASK {{ FILTER REGEX('{'a' * 2000}!', '^(a+)+$') }}"
    assert "backtracks too much" in gpart("query", folder, "-e", query, status=3).stderr


def test_terms_of_every_kind_have_one_order(select):
    terms = ["UNDEF", "<x:a>", "'NaN'^^xsd:double", "-1e0", "0.5", "9007199254740992"]
    terms += ["9007199254740993", NINES + "9", "false", "'2000-01-01'^^xsd:date", r"'a\n'", "'a!'"]
    table = values("?i ?v", reversed(list(enumerate(terms))))
    assert select(f"SELECT ?i {table} ORDER BY ?v") == [[str(i)] for i in range(len(terms))]


def test_equal_values_leave_the_order_to_the_next_key(select):
    table = values("?a ?b", [("1.0", 3), ("1e0", 1), ("01", 4), ("1", 2)])
    assert select(f"SELECT ?b {table} ORDER BY ?a ?b") == [["1"], ["2"], ["3"], ["4"]]


def test_sorting_by_more_keys_than_fit_in_a_word(select):
    rng = random.Random(2)
    rows = [[rng.randrange(3), *(rng.randrange(300) for _ in range(11))] for _ in range(200)]
    names = " ".join(f"?v{i}" for i in range(12))
    found = select(f"SELECT {names} {values(names, rows)} ORDER BY DESC(?v0) {names} LIMIT 150")
    rows.sort(key=lambda row: (-row[0], row))
    assert found == [list(map(str, row)) for row in rows[:150]]


def test_distinct_aggregates_of_interleaved_groups(select):
    rng = random.Random(3)
    rows = [(key, rng.randrange(3**key)) for key in rng.choices(range(5), k=500)]
    found = select(
        "SELECT (COUNT(DISTINCT ?v) AS ?c) (SUM(DISTINCT ?v) AS ?d) (SUM(?v) AS ?s) (MAX(?v) AS ?m)"
        f" {values('?k ?v', rows)} GROUP BY ?k ORDER BY ?k"
    )
    groups = [[v for k, v in rows if k == key] for key in range(5)]
    assert found == [list(map(str, (len(set(g)), sum(set(g)), sum(g), max(g)))) for g in groups]


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        ([], ["0", "0", None, ""]),
        (["UNDEF", "'x'"], ["1", None, "x", None]),
        (["<x:a>", "'x'"], ["2", None, "x", None]),
        ([r"'\"'@en", r"'\"'"], ["2", None, '"', '" "']),
        (["1", "02"], ["2", "3", "02", None]),
    ],
)
def test_aggregates_of_missing_and_mistyped_values(select, members, expected):
    columns = "(COUNT(?v) AS ?c) (SUM(?v) AS ?s) (MAX(?v) AS ?m) (GROUP_CONCAT(?v) AS ?g)"
    assert select(f"SELECT {columns} {values('?v', [[m] for m in members])}") == [expected]
