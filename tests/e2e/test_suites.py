"""`./dev suites`, on a repository that the test makes, and what happens without the suites."""

import os
import subprocess
import sys

import pytest
from conftest import ROOT, Gpart

pytestmark = pytest.mark.heavy  # they run no gpart

SPARQL11 = """aggregates bind bindings cast construct csv-tsv-res exists functions grouping json-res
    negation project-expression property-path subquery syntax-query"""
FOLDERS = [
    *(f"rdf/rdf11/rdf-{name}" for name in ["n-triples", "n-quads", "turtle", "trig", "xml"]),
    *(f"sparql/sparql11/{name}" for name in SPARQL11.split()),
    "sparql/sparql10/basic",
]
WANTED = ["LICENSE.md", *(f"{folder}/manifest.ttl" for folder in FOLDERS)]


def commit(repository, content):
    for name in [*WANTED, "sparql/sparql11/basic-update/manifest.ttl"]:
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        (repository / name).write_bytes(content)
    git = ["git", "-C", repository, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    env = {"PATH": os.environ["PATH"]}
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Change the tests"]):
        subprocess.run(git + command, check=True, env=env)
    return subprocess.check_output([*git, "rev-parse", "--short", "@"], text=True, env=env).strip()


@pytest.fixture
def fetch(tmp_path):
    (tmp_path / "gitconfig").write_text("[core]\nautocrlf = true\n")
    env = {"GPART_SHARED": tmp_path / "shared", "GIT_CONFIG_GLOBAL": tmp_path / "gitconfig"}
    dev = Gpart(ROOT / "dev", tmp_path)
    return lambda pin, **more: dev("suites", tmp_path / "origin", pin, env=env, **more)


def files_in(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_the_suites_are_those_of_the_pinned_commit_and_are_never_replaced(tmp_path, fetch):
    pinned, later = (commit(tmp_path / "origin", text) for text in (b"pinned\n", b"later\n"))
    expected = {f"w3c/{name}": b"pinned\n" for name in WANTED}
    fetch(pinned)
    assert files_in(tmp_path / "shared") == expected
    assert "exists" in fetch(later).stderr
    assert files_in(tmp_path / "shared") == expected


def test_a_failed_fetch_leaves_nothing(tmp_path, fetch):
    commit(tmp_path / "origin", b"pinned\n")
    assert fetch("0123abc", status=None).returncode != 0
    assert list((tmp_path / "shared").iterdir()) == []


@pytest.mark.parametrize(("required", "status", "outcome"), [("", 0, "skipped"), ("1", 1, "error")])
def test_absent_suites_fail_only_where_they_are_required(tmp_path, required, status, outcome):
    test = "tests/e2e/test_w3c_sparql.py::test_the_syntax_tests_pass"
    env = {"GPART_SHARED": tmp_path, "GPART_REQUIRE_SUITES": required}
    options = ["-q", "-p", "no:cacheprovider", "--basetemp", tmp_path / "inner"]
    run = Gpart(sys.executable, ROOT)("-m", "pytest", *options, test, env=env, status=status)
    assert f"1 {outcome}" in run.stdout and "./dev suites" in run.stdout
