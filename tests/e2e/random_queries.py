"""Random graphs, and random queries in the form that naive_sparql reads."""

from graphs import TYPE, iri
from naive_sparql import is_variable

LITERALS = [f'"{letter}"' for letter in "abc"]
CONDITIONS = ["=", "!=", "!=", "<", "sameTerm", "BOUND", "isIRI", "isLiteral", "!", "!", "&&", "||"]
CLASSES = [iri(f"C{number}") for number in range(3)]


def draw_graph(draw):
    """Loose clusters, so that some predicates stay internal; with or without cycles.

    p0 and p1 are links, p2 has both kinds of object, and `name` has only literals. A class may be
    the subject or the object of a link too.
    """
    size, acyclic = draw.randint(8, 24), draw.random() < 0.4
    vertices = [iri(f"{v // 4}/{v}") for v in range(size)]
    triples = set()
    for _ in range(draw.randint(size, 2 * size)):
        number, s = draw.randrange(3), draw.randrange(size)
        o = min(s // 4 * 4 + draw.randrange(4), size - 1) if number == 0 else draw.randrange(size)
        s, o = sorted((s, o)) if acyclic else (s, o)
        triples.add((vertices[s], iri(f"p{number}"), vertices[o]))
    for _ in range(size):
        triples.add((draw.choice(vertices), TYPE, draw.choice(CLASSES)))
        triples.add(
            (draw.choice(vertices), iri(draw.choice(["p2", "name"])), draw.choice(LITERALS))
        )
    for name in CLASSES[: draw.randrange(4)]:
        triples.add((name, iri("p1"), draw.choice(CLASSES + vertices[-2:])))
        triples.add((name, iri("name"), draw.choice(LITERALS)))
    if draw.random() < 0.3:
        triples.add((draw.choice(vertices), iri("p1"), draw.choice(CLASSES)))
    return sorted(triples)


def with_hubs(draw, triples):
    """Adds many links into a few vertices, by one predicate or several."""
    vertices = sorted({s for s, _, _ in triples})
    predicates = [iri(f"p{number}") for number in draw.sample(range(3), draw.randint(1, 2))]
    more = {
        (subject, draw.choice(predicates), hub)
        for hub in draw.sample(vertices, draw.randint(1, 2))
        for subject in draw.sample(vertices, 6)
    }
    return sorted({*triples, *more})


def in_scope(group):
    found = set()
    for kind, *rest in group:
        if kind in ("triple", "path"):
            found |= {atom for atom in rest if isinstance(atom, str) and is_variable(atom)}
        elif kind in ("group", "optional", "union"):
            found = found.union(*map(in_scope, rest))
        elif kind == "bind":
            found.add(rest[1])
        elif kind in ("values", "select"):
            found |= set(rest[-2])
    return found


class QueryDrawer:
    """Draws one query along the graph's own triples, so that it is likely to have answers.

    A term keeps its variable in all groups of the query, whatever their nesting.
    """

    def __init__(self, draw, triples):
        self.draw, self.triples, self.atoms = draw, triples, {}

    def atom(self, term, constant=0.15):
        if term not in self.atoms:
            is_constant = self.atoms and self.draw.random() < constant
            self.atoms[term] = term if is_constant else f"?v{len(self.atoms)}"
        return self.atoms[term]

    def fresh(self):
        return self.atom(iri(f"absent{len(self.atoms)}"), 0)

    def variable(self):
        return self.draw.choice([*filter(is_variable, self.atoms.values())])

    def term(self):
        return self.draw.choice([*self.atoms, *self.atoms, *LITERALS, iri("absent")])

    def triple(self):
        near = [t for t in self.triples if t[0] in self.atoms or t[2] in self.atoms]
        s, p, o = self.draw.choice(near if near and self.draw.random() < 0.95 else self.triples)
        ends = self.atom(s), self.atom(o, 0.4 if p == TYPE else 0.15)
        return "triple", ends[0], self.atom(p, 0) if self.draw.random() < 0.1 else p, ends[1]

    def basic(self, most):
        return [self.triple() for _ in range(self.draw.randint(1, most))]

    def path(self, repeats):
        _, s, p, o = self.triple()
        p, q = iri("p0") if is_variable(p) else p, self.draw.choice(self.triples)[1]
        plain = self.draw.choice([p, p, ("|", p, q), ("|", p, ("^", q)), ("/", p, ("^", p))])
        repeated = (self.draw.choice(repeats), plain)
        return "path", s, self.draw.choice([repeated] * 4 + [plain, ("!", q)]), o

    def operand(self):
        return self.variable() if self.draw.random() < 0.6 else self.term()

    def condition(self):
        kind = self.draw.choice(CONDITIONS)
        if kind in ("!", "&&", "||"):
            return kind, *(self.condition() for _ in kind)
        if kind in ("BOUND", "isIRI", "isLiteral"):
            return kind, self.variable()
        return kind, self.variable(), self.operand()

    def bind(self, group):
        free = sorted({*filter(is_variable, self.atoms.values())} - in_scope(group))
        expression = self.draw.choice([self.operand(), ("COALESCE", self.variable(), self.term())])
        return "bind", expression, self.draw.choice([*free, self.fresh()])

    def values(self):
        chosen = [(t, v) for t, v in self.atoms.items() if is_variable(v)]
        chosen = self.draw.sample(chosen, min(len(chosen), self.draw.randint(1, 2)))
        rows = [
            [self.draw.choice([term, term, "UNDEF", self.term()]) for term, _ in chosen]
            for _ in range(self.draw.randint(1, 3))
        ]
        return "values", [variable for _, variable in chosen], rows

    def select(self, group):
        variables = sorted(in_scope(group)) or [self.variable()]
        kept = self.draw.sample(variables, self.draw.randint(1, len(variables)))
        return "select", self.draw.random() < 0.5, kept, group

    def element(self, group, depth, in_exists):
        # The specification's substitution is ill defined for the kinds that EXISTS goes without.
        kinds = ["triple", "path", "filter"] + ([] if in_exists else ["bind", "values"])
        if depth > 0:
            kinds += ["optional", "optional", "union", "group", "EXISTS", "NOT EXISTS"]
            kinds += [] if in_exists else ["minus", "minus", "select"]
        kind = self.draw.choice(kinds)
        if kind.endswith("EXISTS"):
            return "filter", (kind, self.group(depth - 1, True))
        if kind in ("optional", "minus", "group", "union", "select"):
            inner = [self.group(depth - 1, in_exists) for _ in range(1 + (kind == "union"))]
            return self.select(*inner) if kind == "select" else (kind, *inner)
        return {
            "triple": self.triple,
            "path": lambda: self.path("+" if in_exists else "++*?"),
            "filter": lambda: ("filter", self.condition()),
            "bind": lambda: self.bind(group),
            "values": self.values,
        }[kind]()

    def group(self, depth, in_exists=False):
        group = self.basic(2) if not self.atoms or self.draw.random() < 0.85 else []
        for _ in range(self.draw.randint(depth > 1, depth + 1)):
            group.append(self.element(group, depth, in_exists))
        return group


def draw_query(draw, triples):
    drawer = QueryDrawer(draw, triples)
    return drawer.basic(6) if draw.random() < 0.35 else drawer.group(draw.choice([1, 2, 2]))


def expression_text(expression):
    """Of an expression or a path, whose operators are written alike."""
    if isinstance(expression, str):
        return expression
    operator, *operands = expression
    if operator.endswith("EXISTS"):
        return f"{operator} {group_text(*operands)}"
    texts = [*map(expression_text, operands)]
    if operator.isalpha():
        return f"{operator}({', '.join(texts)})"
    if len(texts) == 2:
        return f"({texts[0]} {operator} {texts[1]})"
    return f"({operator}{texts[0]})" if operator in "!^" else f"({texts[0]}{operator})"


def element_text(kind, *rest):
    if kind in ("triple", "path"):
        return f"{' '.join(map(expression_text, rest))} ."
    if kind == "filter":
        return f"FILTER({expression_text(*rest)})"
    if kind == "bind":
        return f"BIND({expression_text(rest[0])} AS {rest[1]})"
    if kind == "values":
        header, *rows = (f"({' '.join(row)})" for row in [rest[0], *rest[1]])
        return f"VALUES {header} {{ {' '.join(rows)} }}"
    if kind == "select":
        return f"{{ SELECT {'DISTINCT ' * rest[0]}{' '.join(rest[1])} {group_text(rest[2])} }}"
    if kind in ("group", "union"):
        return " UNION ".join(map(group_text, rest))
    return f"{kind.upper()} {group_text(*rest)}"


def group_text(group):
    return f"{{ {' '.join(element_text(*element) for element in group)} }}"


def query_text(group):
    return f"SELECT * {group_text(group)}"
