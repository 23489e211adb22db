"""Random RDF/XML documents that draw on every production of the grammar.

They keep clear of what rapper misreads, such as xml:lang over a property attribute.
"""

import random

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
NAMESPACES = f'xmlns:rdf="{RDF}" xmlns:e="http://e/" xmlns="http://default/ns#"'
IRIS = ["http://e/a", "http://e/é", "urn:x:y", "", "#f", "r", "../up", "/top", "?q=1&amp;r", "&e;z"]
TEXTS = ["", "a", " two\n lines ", "é😀", '&lt;&amp;&#13;\\"', "<![CDATA[<&>]]>", "a<!-- c -->b"]
MARKUP = ["", "a &amp; b", '<e:b x="1">t</e:b> u', "<i><e:j/></i>"]


class Writer:
    def __init__(self, seed):
        self.random, self.ids = random.Random(seed), 0

    def pick(self, *choices):
        return self.random.choice(choices)

    def some(self, make, most):
        gap = self.pick("", "\n  ", "<!-- gap -->")
        return "".join(make() + gap for _ in range(self.random.randint(0, most)))

    def rarely(self, text):
        return text if self.random.random() < 0.15 else ""

    def new_id(self):
        self.ids += 1
        return f' rdf:ID="i{self.ids}"'

    def label(self):
        return f' rdf:nodeID="{self.pick("a", "b", "c-1", "é")}"'

    def base(self):
        return self.rarely(f' xml:base="{self.pick("http://b/c/d", "http://b/e/#x", "sub/")}"')

    def attributes(self):
        names = ["e:a", "e:b", "rdf:value", "rdf:_2", "rdf:first", "rdf:subject", "rdf:type"]
        chosen = self.random.sample(names, self.pick(0, 0, 1, 4))
        return "".join(f' {n}="http://v/{self.pick("x", "é", "&amp;")}"' for n in chosen)

    def node(self, depth):
        name = self.pick("rdf:Description", "rdf:Description", "e:T", "U", "rdf:Seq")
        about = self.pick("", f' rdf:about="{self.pick(*IRIS)}"', self.label(), self.new_id())
        inner = self.some(lambda: self.property(depth), 3)
        return f"<{name}{about}{self.base()}{self.attributes()}>{inner}</{name}>"

    def content(self, depth):
        """The attributes of a property element, and what it holds."""
        text, language = self.pick(*TEXTS), self.pick("en", "de-CH", "")
        forms = [
            lambda: ("", text),
            lambda: (f' xml:lang="{language}"', text),
            lambda: (f' rdf:datatype="{self.pick(*IRIS)}"', text),
            lambda: (f' rdf:resource="{self.pick(*IRIS)}"{self.attributes()}', ""),
            lambda: (self.label() + self.attributes(), ""),
            lambda: (self.attributes(), ""),
            lambda: (' rdf:parseType="Literal"', self.pick(*MARKUP)),
        ]
        if depth > 0:
            forms += [
                lambda: ("", f" {self.node(depth - 1)}\n"),
                lambda: (
                    ' rdf:parseType="Resource"',
                    self.some(lambda: self.property(depth - 1), 3),
                ),
                lambda: (' rdf:parseType="Collection"', self.some(lambda: self.node(depth - 1), 3)),
            ]
        return self.pick(*forms)()

    def property(self, depth):
        name = self.pick("e:p", "e:q", "r", "rdf:li", "rdf:type")
        attributes, inner = self.content(depth)
        more = self.rarely(self.new_id()) + self.base() + self.rarely(' xmlns:e="http://other/"')
        return f"<{name}{more}{attributes}>{inner}</{name}>"


def document(seed, nodes):
    writer = Writer(seed)
    body = "\n".join(writer.node(3) for _ in range(nodes))
    doctype = '<!DOCTYPE rdf:RDF [<!ENTITY e "http://entity/">]>'
    return f"{doctype}\n<rdf:RDF {NAMESPACES}>\n{body}\n</rdf:RDF>\n"
