"""Small graphs of known structure, and plain readings of what gpart made of them."""

import json
import random

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"


def iri(name):
    return f"<http://example.org/{name}>"


def links(pairs, predicate="p"):
    return [(iri(s), iri(predicate), iri(o)) for s, o in pairs]


def text_of(triples):
    return "".join(f"{s} {p} {o} .\n" for s, p, o in triples)


def planted(clusters, size, degree, strays, seed):
    """Random clusters named `c_v`, with `strays` links between them, in a shuffled order."""
    draw = random.Random(seed)
    pairs = [
        (f"{c}_{v}", f"{c}_{draw.randrange(size)}")
        for c in range(clusters)
        for v in range(size)
        for _ in range(degree)
    ]
    for _ in range(strays):
        ends = draw.sample(range(clusters), 2)
        pairs.append(tuple(f"{c}_{draw.randrange(size)}" for c in ends))
    draw.shuffle(pairs)
    return links(pairs)


def mixed(vertices, triples, predicates, seed):
    """A random graph with types, shared literals, loops and cycles."""
    draw = random.Random(seed)
    found = set()
    for _ in range(triples):
        kind, subject = draw.random(), iri(draw.randrange(vertices))
        predicate = iri(f"p{draw.randrange(predicates)}")
        if kind < 0.15:
            found.add((subject, TYPE, iri(f"C{draw.randrange(3)}")))
        elif kind < 0.3:
            found.add((subject, predicate, f'"{draw.randrange(5)}"'))
        else:
            found.add((subject, predicate, iri(draw.randrange(vertices))))
    return sorted(found)


class Result:
    """Partitions triples, and reads the outcome."""

    def __init__(self, gpart, triples, *options, **more):
        run = gpart("-", "-o", "out", "--force", "--json", *options, input=text_of(triples), **more)
        self.gpart = gpart
        self.messages = run.stderr
        self.manifest = json.loads(run.stdout)
        self.metrics = self.manifest["metrics"]

    def owners(self):
        lines = self.gpart("export", "out", "--format", "owners").stdout.splitlines()
        return {term: int(part) for term, part in (line.split("\t") for line in lines)}

    def shards(self):
        return [
            {
                tuple(line[:-2].split(" ", 2))
                for line in (self.gpart.cwd / "out" / part["file"]).read_text().splitlines()
            }
            for part in self.manifest["parts"]
        ]


def taxonomy(size, seed):
    """A random tree in which each taxon has a name, and one of three named ranks."""
    draw = random.Random(seed)
    ranks = draw.choices(["species", "genus", "family"], [16, 3, 1], k=size)
    triples = links([(v, draw.randrange(v)) for v in range(1, size)], "parent")
    triples += links(enumerate(ranks), "rank")
    return triples + [(iri(v), iri("name"), f'"{v}"') for v in [*range(size), *sorted(set(ranks))]]
