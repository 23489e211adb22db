"""Reading the answers to queries, and comparing them as bags."""

import struct
from collections import Counter
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

import pyoxigraph as ox

XSD = "http://www.w3.org/2001/XMLSchema#"
INTEGERS = {"integer", "int", "long", "short", "byte", "nonNegativeInteger", "positiveInteger"}


class Term(NamedTuple):
    kind: str
    value: object
    datatype: str = ""
    language: str = ""


BLANK = Term("blank", "")


def term_of(node):
    if isinstance(node, ox.Literal):
        return Term("literal", node.value, node.datatype.value, node.language or "")
    return Term("blank" if isinstance(node, ox.BlankNode) else "iri", node.value)


def table_of(result):
    """pyoxigraph's solutions as (variables, rows). A row maps its bound variables to terms."""
    names = [variable.value for variable in result.variables]
    rows = [
        {name: term_of(node) for name, node in zip(names, row, strict=True) if node is not None}
        for row in result
    ]
    return set(names), rows


def read_results(data, extension):
    """A W3C results document, as a boolean or as (variables, rows)."""
    result = ox.parse_query_results(data, ox.QueryResultsFormat.from_extension(extension))
    return bool(result) if isinstance(result, ox.QueryBoolean) else table_of(result)


def graph_table(triples):
    return set("spo"), [
        {"s": term_of(t.subject), "p": term_of(t.predicate), "o": term_of(t.object)}
        for t in triples
    ]


def by_value(term):
    """The same term for every spelling of one number, boolean or instant of one datatype."""
    name = term.datatype.removeprefix(XSD)
    try:
        if name in INTEGERS or name == "decimal":
            return term._replace(value=round(Decimal(term.value), 12))
        if name == "double":
            return term._replace(value=f"{float(term.value):.12e}")
        if name == "float":
            return term._replace(value=struct.pack("f", float(term.value)))
        if name == "boolean":
            return term._replace(value={"1": "true", "0": "false"}.get(term.value, term.value))
        if name == "dateTime":
            return term._replace(value=datetime.fromisoformat(term.value.replace("Z", "+00:00")))
    except (ValueError, ArithmeticError):
        pass  # An ill-formed literal has no value, so its spelling counts.
    return term


def unlabelled(row):
    return frozenset((name, BLANK if t.kind == "blank" else t) for name, t in row.items())


def has_blanks(row):
    return any(term.kind == "blank" for term in row.values())


def can_relabel(rows, others, pairs=frozenset()):
    """Whether a one-to-one renaming of blank nodes that extends `pairs` maps rows onto others."""
    if not rows:
        return True
    for i, other in enumerate(others):
        if unlabelled(other) != unlabelled(rows[0]):
            continue
        more = pairs | {(t, other[name]) for name, t in rows[0].items() if t.kind == "blank"}
        one_to_one = len({a for a, _ in more}) == len({b for _, b in more}) == len(more)
        if one_to_one and can_relabel(rows[1:], others[:i] + others[i + 1 :], more):
            return True
    return False


def bag_difference(got, expected):
    """How two lists of rows differ, blank node labels aside; None if they do not."""
    ours, theirs = Counter(map(unlabelled, got)), Counter(map(unlabelled, expected))
    if ours == theirs:
        return None
    extra, missing = (
        [{name: tuple(filter(None, term[1:])) for name, term in sorted(row)} for row in [*bag][:3]]
        for bag in (ours - theirs, theirs - ours)
    )
    return f"{len(got)} rows for {len(expected)}; extra {extra}; missing {missing}"


def difference(got, expected):
    """As `bag_difference`, but the blank nodes must also correspond one to one."""
    if found := bag_difference(got, expected):
        return found
    if not can_relabel([*filter(has_blanks, got)], [*filter(has_blanks, expected)]):
        return "the blank nodes do not correspond"
    return None
