"""The W3C SPARQL test suites: their manifests, their expected results and their rules."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlparse

import pyoxigraph as ox
from answers import graph_table, read_results, term_of

# Strings, IRIs and comments, in which a keyword is no keyword.
OPAQUE = re.compile(
    r'""".*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\n])*"|\'(?:\\.|[^\'\n])*\'|<[^<>\s]*>|#[^\n]*', re.S
)


class Description:
    """An RDF file, looked up by the local names of its predicates."""

    def __init__(self, path):
        self.triples = list(ox.parse(path=path, base_iri=path.as_uri(), lenient=True))
        self.objects = defaultdict(list)
        for triple in self.triples:
            self.objects[triple.subject, local_name(triple.predicate)].append(triple.object)

    def all(self, subject, name):
        return self.objects.get((subject, name), [])

    def one(self, subject, name):
        return next(iter(self.all(subject, name)), None)

    def instance(self, kind):
        typed = (t for t in self.triples if local_name(t.predicate) == "type")
        return next((t.subject for t in typed if local_name(t.object) == kind), None)

    def items(self, cell):
        while item := self.one(cell, "first"):
            yield item
            cell = self.one(cell, "rest")


def local_name(node):
    return node.value.rpartition("#")[2] if node else None


def path_of(node):
    return Path(unquote(urlparse(node.value).path)) if node else None


@dataclass
class Case:
    name: str
    kind: str
    approved: bool
    query: Path
    data: tuple
    result: Path | None
    has_named_graphs: bool
    has_entailment: bool
    duplicates_are_free: bool

    @property
    def words(self):
        return OPAQUE.sub(" ", self.query.read_text(encoding="utf-8"))

    def has_keyword(self, keyword):
        return re.search(rf"(?<![\w?$:-])(?:{keyword})(?![\w:-])", self.words, re.I)

    @property
    def reason_to_skip(self):
        if self.kind.startswith("Negative"):
            return None
        if self.has_entailment:
            return "needs entailment"
        if self.has_named_graphs or self.has_keyword("GRAPH|FROM"):
            return "needs named graphs"
        return "needs SERVICE" if self.has_keyword("SERVICE") else None

    @property
    def computed(self):
        """The variables that expressions bind. Only their values may be spelt in another way."""
        return set(re.findall(r"\bAS\s+[?$](\w+)", self.words, re.I))

    def ordered_by(self, variables):
        """The columns whose sequence the outermost ORDER BY fixes."""
        clause = re.search(r"ORDER\s+BY([^}]*)$", self.words, re.I)
        keys = set(re.findall(r"[?$](\w+)", clause[1])) if clause else set()
        return keys if keys <= variables else variables


def read_cases(folder):
    for path in sorted(folder.glob("*/*/manifest.ttl")):
        manifest = Description(path)
        for entry in manifest.items(manifest.one(manifest.instance("Manifest"), "entries")):
            action = manifest.one(entry, "action")
            yield Case(
                name=f"{path.parent.relative_to(folder)}/{local_name(entry)}",
                kind=local_name(manifest.one(entry, "type")),
                approved=local_name(manifest.one(entry, "approval")) == "Approved",
                query=path_of(manifest.one(action, "query") or action),
                data=tuple(map(path_of, manifest.all(action, "data"))),
                result=path_of(manifest.one(entry, "result")),
                has_named_graphs=bool(manifest.all(action, "graphData")),
                has_entailment=bool(manifest.all(action, "entailmentRegime")),
                duplicates_are_free=bool(manifest.all(entry, "resultCardinality")),
            )


def read_expected(path):
    """A boolean, or (variables, rows), from a results document, a result set in RDF or a graph."""
    if path.suffix not in (".ttl", ".rdf"):
        return read_results(path.read_bytes(), path.suffix[1:])
    rdf = Description(path)
    results = rdf.instance("ResultSet")
    if results is None:
        return graph_table({triple.triple for triple in rdf.triples})
    if boolean := rdf.one(results, "boolean"):
        return boolean.value == "true"
    solutions = rdf.all(results, "solution")
    if all(rdf.one(solution, "index") for solution in solutions):
        solutions.sort(key=lambda solution: int(rdf.one(solution, "index").value))
    rows = [
        {
            rdf.one(binding, "variable").value: term_of(rdf.one(binding, "value"))
            for binding in rdf.all(solution, "binding")
        }
        for solution in solutions
    ]
    return {name.value for name in rdf.all(results, "resultVariable")}, rows
