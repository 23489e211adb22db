"""gpart query: its usage, messages and exit statuses."""

import json
import signal

import pytest

STAR = "SELECT ?o { <x:a> <x:p> ?o }"
CHAIN = "SELECT * { ?a <x:p> ?b . ?b <x:p> ?c }"


@pytest.fixture(scope="module")
def folder(session_gpart, tmp_path_factory):
    path = tmp_path_factory.mktemp("command") / "parts"
    data = "<x:a> <x:p> <x:b> .\n<x:b> <x:p> <x:c> .\n"
    data += "".join(f"<x:s{i}> <x:q> <x:o{i}> .\n" for i in range(100))
    session_gpart("-", "-a", "hash", "-k", 3, "--device", "cpu", "-o", path, input=data)
    return path


def test_the_query_comes_from_a_file_standard_input_or_an_option(gpart, folder, tmp_path):
    (tmp_path / "q.rq").write_text(STAR)
    for result in (
        gpart("query", folder, "q.rq"),
        gpart("query", folder, "-", input=STAR),
        gpart("query", folder, "-e", STAR, "-j", 2, "--max-memory", "1.5GiB", "--timeout", 60),
    ):
        assert (result.stdout, result.stderr) == ("?o\n<x:b>\n", "")


def test_the_base_is_the_option_or_else_the_files_address(gpart, folder, tmp_path):
    (tmp_path / "q.rq").write_text("SELECT (<i> AS ?i) {}")
    assert gpart("query", folder, "q.rq").stdout == f"?i\n<{(tmp_path / 'i').as_uri()}>\n"
    assert gpart("query", folder, "q.rq", "--base", "x:/a/").stdout == "?i\n<x:/a/i>\n"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([], 2, "no query"),
        (["q.rq", "-e", STAR], 2, "not both"),
        (["-e", ""], 2, "takes a query"),
        (["-e", STAR, "--format", "metis"], 2, "--format takes"),
        (["-e", STAR, "--format", "csv", "--json"], 2, "--json contradicts --format csv"),
        (["-e", STAR, "--timeout", "soon"], 2, "--timeout takes"),
        *[(["-e", STAR, "--max-memory", size], 2, "a size") for size in ("0", "G", "2X", "-1G")],
        (["missing.rq"], 1, "cannot open missing.rq"),
        (["-e", "SELECT * {\n ?a ?b }"], 1, "query:2:8: expected an object, found '}'"),
        (["-e", "INSERT DATA {}"], 1, "INSERT is not supported"),
    ],
)
def test_a_mistake_is_named_and_prints_no_answer(gpart, folder, arguments, status, message):
    result = gpart("query", folder, *arguments, status=status)
    assert message in result.stderr
    assert result.stdout == ""


def test_json_is_the_answer_or_with_explain_the_plan(gpart, folder):
    answer = json.loads(gpart("query", folder, "-e", STAR, "--json").stdout)
    assert answer["results"]["bindings"] == [{"o": {"type": "uri", "value": "x:b"}}]
    plan = json.loads(gpart("query", folder, "-e", STAR, "--json", "--explain").stdout)
    assert (plan["local"], plan["subqueries"], plan["joins_between_parts"]) == (True, 1, 0)
    assert "rows" not in plan


def test_explain_shows_the_plan_and_with_verbose_its_cost(gpart, folder):
    plan = gpart("query", folder, "-e", STAR, "--explain").stdout
    assert plan.startswith("Local: 1 subquery, 0 joins between parts\n")
    assert "Root      <x:a>\n  Patterns  <x:a> <x:p> ?o\n" in plan
    assert "Parts     1 of 3: " in plan
    assert "Rows" not in plan
    run = gpart("query", folder, "-e", CHAIN, "--explain", "-v").stdout
    assert run.startswith("Not local: 2 subqueries, 1 join between parts\n")
    assert "\nRows  1; " in run
    assert "\nTime  parse " in run


def test_verbose_keeps_its_figures_out_of_the_answer(gpart, folder):
    result = gpart("query", folder, "-e", STAR, "-v")
    assert result.stdout == "?o\n<x:b>\n"
    assert "Rows  1; 0 rows (0 bytes) crossed parts\nTime  " in result.stderr


def test_a_plan_has_no_raw_control_characters(gpart, folder):
    plan = gpart("query", folder, "-e", 'ASK { ?a ?b "\x1b\x9b" }', "--explain").stdout
    assert '"\\u001B\\u009B"' in plan


def test_a_closed_pipe_ends_the_query_quietly(gpart, folder):
    query = "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
    # Python ignores SIGPIPE, and the program inherits that.
    with gpart.start("query", folder, "-e", query, restore_signals=False) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait() == -signal.SIGPIPE


def test_the_example_query_counts_the_cities_of_each_basin(gpart, root):
    gpart(root / "examples/rivers.ttl", "-k", 4, "--device", "cpu", "-o", "out")
    answer = gpart("query", "out", root / "examples/basins.rq", "--format", "csv").stdout
    assert answer.splitlines()[0] == "river,cities,countries"
    assert "Rhine,12,4" in answer.splitlines()
