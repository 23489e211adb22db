"""The W3C SPARQL 1.0 and 1.1 query tests, on three parts. `pytest -rP` lists every skip."""

import csv
import io
from collections import Counter

import pyoxigraph as ox
import pytest
from answers import Term, by_value, difference, graph_table, read_results, unlabelled
from w3c_sparql import read_cases, read_expected

METHODS = ["brgp", "mpc", "path", "shape", "schema"]
FORMATS = {".srj": "json", ".tsv": "tsv", ".csv": "csv"}
# These expected results spell a number of the data in another way than the data does.
RESPELT = {"csvtsv03.tsv", "cast-decimal.srx"}


@pytest.fixture(scope="module")
def cases(w3c):
    return list(read_cases(w3c / "sparql"))


class Runner:
    """Each check returns what is wrong, or None."""

    def __init__(self, gpart, method):
        self.gpart, self.method, self.folders = gpart, method, {}

    def readable(self, path):
        """RDF/XML is converted, since reading it is an optional feature."""
        if path.suffix != ".rdf":
            return path
        converted = self.gpart.cwd / f"{path.stem}.nt"
        ox.serialize(ox.parse(path=path, base_iri=path.as_uri()), converted, ox.RdfFormat.N_TRIPLES)
        return converted

    def folder(self, data):
        if data not in self.folders:
            name = f"parts{len(self.folders)}"
            options = ["-a", self.method, "-k", 3, "-j", 1, "--device", "cpu", "--no-shards"]
            self.gpart(*([*map(self.readable, data)] or ["-"]), *options, "-o", name)
            self.folders[data] = name
        return self.folders[data]

    def ask(self, case, *options):
        arguments = [self.folder(case.data), case.query, "--base", case.query.as_uri(), *options]
        return self.gpart("query", *arguments, status=None, text=False, timeout=60)

    def check_syntax(self, case):
        run = self.ask(case)
        if run.returncode == (1 if case.kind.startswith("Negative") else 0):
            return None
        return f"exit status {run.returncode}: {run.stderr.decode()}"

    def check_answer(self, case):
        is_graph = case.has_keyword("CONSTRUCT|DESCRIBE")
        form = "ntriples" if is_graph else FORMATS.get(case.result.suffix, "xml")
        run = self.ask(case, "--format", form)
        if run.returncode != 0:
            return f"exit status {run.returncode}: {run.stderr.decode()}"
        if form == "csv":
            return compare(case, read_csv(run.stdout), read_csv(case.result.read_bytes()))
        if is_graph:
            got = graph_table(ox.parse(run.stdout, ox.RdfFormat.N_TRIPLES, lenient=True))
        else:
            got = read_results(run.stdout, form)
        return compare(case, got, read_expected(case.result))


def read_csv(data):
    table = csv.DictReader(io.StringIO(data.decode(), newline=""))
    rows = [
        {name: Term("blank" if text[:2] == "_:" else "text", text) for name, text in row.items()}
        for row in table
    ]
    return set(table.fieldnames), rows


def comparable(case, rows):
    respelt, computed = case.result.name in RESPELT, case.computed
    rows = [
        {name: by_value(t) if respelt or name in computed else t for name, t in row.items()}
        for row in rows
    ]
    if case.duplicates_are_free:
        return list({frozenset(row.items()): row for row in rows}.values())
    return rows


def compare(case, got, expected):
    if isinstance(got, bool) or isinstance(expected, bool):
        return None if got == expected else f"{got} for {expected}"
    if got[0] != expected[0]:
        return f"the variables {sorted(got[0])} for {sorted(expected[0])}"
    keys = case.ordered_by(got[0])
    tables = comparable(case, got[1]), comparable(case, expected[1])
    ours, theirs = (
        [unlabelled({name: row[name] for name in keys & row.keys()}) for row in rows]
        for rows in tables
    )
    return difference(*tables) or (None if ours == theirs else "the order is wrong")


def run_all(cases, check):
    tally, failures = Counter(), []
    for case in cases:
        if reason := case.reason_to_skip:
            print(f"skipped {case.name}: {reason}")
            tally["skipped", case.approved] += 1
            continue
        if fault := check(case):
            failures.append(f"{case.name}{'' if case.approved else ' (not approved)'}: {fault}")
        tally["failed" if fault else "passed", case.approved] += 1
    for approved, title in ((True, "approved"), (False, "not approved")):
        counts = (f"{tally[word, approved]} {word}" for word in ("passed", "failed", "skipped"))
        print(f"{title}: {', '.join(counts)}")
    if failures:
        pytest.fail("\n".join(failures), pytrace=False)
    return tally["passed", True]


def test_the_syntax_tests_pass(gpart, cases):
    chosen = [case for case in cases if "Syntax" in case.kind]
    assert run_all(chosen, Runner(gpart, "brgp").check_syntax) > 250


@pytest.mark.parametrize(
    "method", [pytest.param(m, marks=[] if m == "mpc" else pytest.mark.heavy) for m in METHODS]
)
def test_the_evaluation_tests_pass(gpart, cases, method):
    chosen = [case for case in cases if "Syntax" not in case.kind]
    assert run_all(chosen, Runner(gpart, method).check_answer) > 350
