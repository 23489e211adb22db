"""Section 18 of the SPARQL 1.1 specification, evaluated bottom up on one whole graph.

Terms are spelt as in N-Triples, and the only literals are strings. A variable starts with `?`.
A group is a list of elements, each a tuple that starts with its kind:

    ("triple", s, p, o)        ("path", s, path, o)      ("group", group)
    ("optional", group)        ("minus", group)          ("union", group, group)
    ("filter", expression)     ("bind", expression, v)   ("values", variables, rows)
    ("select", distinct, variables, group)

A path is an IRI or (operator, path...). An expression is a term, a variable or (operator, ...).
"""

MOST_ROWS = 1500


class TooLarge(Exception):
    """An intermediate result would take this evaluator too long."""


def is_variable(atom):
    return atom[0] == "?"


def compatible(one, other):
    return all(other.get(name, term) == term for name, term in one.items())


def join(left, right):
    if len(left) * len(right) > 40 * MOST_ROWS:
        raise TooLarge
    rows = [one | other for one in left for other in right if compatible(one, other)]
    if len(rows) > MOST_ROWS:
        raise TooLarge
    return rows


def matches(atoms, tuples):
    rows = []
    for terms in tuples:
        row = {}
        pairs = zip(atoms, terms, strict=True)
        if all((row.setdefault(a, t) if is_variable(a) else a) == t for a, t in pairs):
            rows.append(row)
    return rows


def truth(value):
    """The effective boolean value. None stands for an error."""
    if isinstance(value, str):
        return value != '""' if value[0] == '"' else None
    return value


def apply(operator, values):
    if operator in ("&&", "||"):
        values, decisive = [*map(truth, values)], operator == "||"
        return decisive if decisive in values else None if None in values else not decisive
    if operator == "COALESCE":
        return next((value for value in values if value is not None), None)
    if None in values:
        return None
    first, last = values[0], values[-1]
    if operator == "!":
        return None if truth(first) is None else not truth(first)
    if operator == "<":
        return first[1:-1] < last[1:-1] if first[0] == last[0] == '"' else None
    return {
        "=": first == last,
        "sameTerm": first == last,
        "!=": first != last,
        "isIRI": str(first)[0] == "<",
        "isLiteral": str(first)[0] == '"',
    }[operator]


class Evaluator:
    """`given` holds what the enclosing EXISTS has substituted for variables."""

    def __init__(self, triples, given=None):
        self.triples, self.given = triples, given or {}

    def group(self, elements):
        filters = [element[1] for element in elements if element[0] == "filter"]
        return [row for row in self.unfiltered(elements) if self.holds(filters, row)]

    def unfiltered(self, elements):
        rows = [{}]
        for kind, *rest in elements:
            if kind in ("optional", "minus", "bind"):
                rows = getattr(self, kind)(rows, *rest)
            elif kind != "filter":
                rows = join(rows, getattr(self, kind)(*rest))
        return rows

    def triple(self, *atoms):
        return matches([self.given.get(atom, atom) for atom in atoms], self.triples)

    def path(self, start, path, end):
        ends = [self.given.get(atom, atom) for atom in (start, end)]
        nodes = {term for s, _, o in self.triples for term in (s, o)}
        nodes |= {atom for atom in ends if not is_variable(atom)}
        return matches(ends, self.pairs(path, nodes))

    def pairs(self, path, nodes):
        if isinstance(path, str):
            return [(s, o) for s, p, o in self.triples if p == path]
        if path[0] == "!":
            return [(s, o) for s, p, o in self.triples if p != path[1]]
        operator, first, *others = path[0], *(self.pairs(part, nodes) for part in path[1:])
        if operator == "^":
            return [(o, s) for s, o in first]
        if operator == "|":
            return first + others[0]
        if operator == "/":
            return [(s, o) for s, middle in first for other, o in others[0] if middle == other]
        found = fresh = set(first)
        while fresh and operator != "?":
            fresh = {(s, o) for s, middle in fresh for other, o in first if middle == other} - found
            found = found | fresh
        return sorted(found if operator == "+" else found | {(node, node) for node in nodes})

    def union(self, left, right):
        return self.group(left) + self.group(right)

    def values(self, variables, rows):
        return [{v: t for v, t in zip(variables, row, strict=True) if t != "UNDEF"} for row in rows]

    def select(self, distinct, variables, group):
        rows = [{v: row[v] for v in variables if v in row} for row in self.group(group)]
        return list({frozenset(row.items()): row for row in rows}.values()) if distinct else rows

    def optional(self, rows, group):
        filters = [element[1] for element in group if element[0] == "filter"]
        right, extended = self.unfiltered(group), []
        join(rows, right)  # raises if it is too large
        for row in rows:
            extended += [both for both in join([row], right) if self.holds(filters, both)] or [row]
        return extended

    def minus(self, rows, group):
        right = self.group(group)
        return [
            row
            for row in rows
            if not any(row.keys() & other.keys() and compatible(row, other) for other in right)
        ]

    def bind(self, rows, expression, variable):
        terms = [self.value(expression, row) for row in rows]
        return [row | {variable: t} if t else row for row, t in zip(rows, terms, strict=True)]

    def holds(self, expressions, row):
        return all(truth(self.value(expression, row)) for expression in expressions)

    def value(self, expression, row):
        row = self.given | row
        if isinstance(expression, str):
            return row.get(expression) if is_variable(expression) else expression
        operator, *operands = expression
        if operator == "BOUND":
            return operands[0] in row
        if operator.endswith("EXISTS"):
            return bool(Evaluator(self.triples, row).group(operands[0])) == (operator == "EXISTS")
        return apply(operator, [self.value(operand, row) for operand in operands])
