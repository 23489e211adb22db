"""gpart compare and gpart report, against figures recounted from the input and the owners."""

import csv
import html
import json
import random
import re
from collections import Counter

import pytest

ODD = "http://e/a&b'c"


@pytest.fixture
def links(tmp_path):
    draw = random.Random(1)
    triples = {
        (f"<http://e/{draw.randrange(300)}>", f"<{p}>", f"<http://e/{draw.randrange(300)}>")
        for p in ("http://e/p", ODD)
        for _ in range(200)
    }
    (tmp_path / "g.nt").write_text("".join(f"{s} {p} {o} .\n" for s, p, o in sorted(triples)))
    return triples


def test_a_row_is_what_the_method_gives_alone(gpart, links):
    report = json.loads(gpart("compare", "g.nt", "-k", 4, "--json").stdout)
    assert (report["k"], report["triples"], report["queries"]) == (4, len(links), "sampled")
    rows = {row["algo"]: row for row in report["methods"]}
    table = {
        r["algo"]: r
        for r in csv.DictReader(gpart("compare", "g.nt", "-k4", "--csv").stdout.split())
    }
    text = gpart("compare", "g.nt", "-k", 4).stdout
    for algo in ("brgp", "mpc", "path", "shape", "schema", "hash"):
        alone = json.loads(gpart("g.nt", "-k", 4, "-a", algo, "-o", algo, "--json").stdout)
        for key in ("edge_cut", "crossing_properties", "replication", "stored_imbalance"):
            expected = alone["metrics"][key]
            assert rows[algo][key] == pytest.approx(expected)
            cell = table[algo][key]
            assert (float(cell) if cell else None) == pytest.approx(expected, abs=1e-6)
        assert re.search(rf"^{algo} .* {alone['metrics']['replication']:.3f} ", text, re.MULTILINE)


def test_the_page_has_the_cut_between_each_pair_of_parts(gpart, links):
    manifest = json.loads(gpart("g.nt", "-k", 4, "-o", "<b>", "--json").stdout)
    lines = gpart("export", "<b>", "--format", "owners").stdout.splitlines()
    owners = dict(line.split("\t") for line in lines)
    cut = [(owners[s], owners[o], p) for s, p, o in links if owners[s] != owners[o]]
    page = gpart("report", "<b>").stdout
    cells = {(a, b): int(n) for a, b, n in re.findall(r"<title>(\d+) to (\d+): (\d+)<", page)}
    assert len(cells) == 16
    assert +Counter(cells) == Counter((a, b) for a, b, _ in cut)
    listed = re.findall(r'"name">(http[^<]*)</td><td>(\d+)<', page)
    assert {f"<{html.unescape(iri)}>": int(n) for iri, n in listed} == Counter(p for *_, p in cut)
    for i, part in enumerate(manifest["parts"]):
        owned = part["primaries"]
        assert f"Part {i}: {owned} owned, {part['triples'] - owned} replicated" in page
    assert "&#60;b&#62; (brgp)" in page
    assert ODD not in page
    assert not re.search(r'<b>|<script|src=|url\(|href="[^#]', page)


@pytest.mark.parametrize("k", [1, 300])
def test_compare_draws_every_method_that_ran(gpart, links, tmp_path, k):
    (tmp_path / "w.rq").write_text("SELECT * { ?a <http://e/p> ?b . ?b <http://e/p> ?c }")
    options = ["-k", k, "--workload", "w.rq", "--report", "r.html", "--json"]
    rows = json.loads(gpart("compare", "g.nt", *options).stdout)["methods"]
    ran = [row for row in rows if not row["refused"]]
    page = (tmp_path / "r.html").read_text()
    assert re.findall(r"<h2[^>]*>\d+\. ([^<]*)", page) == [row["algo"] for row in ran]
    assert page.count("<circle") == len(ran) >= 5
    assert ("a cell spans 2 parts" in page) == (k == 300)
    assert next(row for row in ran if row["algo"] == "brgp")["local_share"] == 1


def test_a_page_replaces_only_a_page(gpart, links, tmp_path):
    gpart("g.nt", "-o", "out")
    before = (tmp_path / "g.nt").read_text()
    for command in (["compare", "g.nt", "--report"], ["report", "out", "-o"]):
        for target in ("g.nt", "out/manifest.json"):
            assert "is not an HTML page" in gpart(*command, target, status=2).stderr
        gpart(*command, "r.html")
    page = (tmp_path / "r.html").read_text()
    gpart("report", "out", "absent", "-o", "r.html", status=1)
    assert (tmp_path / "r.html").read_text() == page
    assert (tmp_path / "g.nt").read_text() == before
    assert not list(tmp_path.glob("*.partial"))
