"""`gpart generate lubm` against the benchmark's published profile."""

import re
import subprocess
from collections import Counter, defaultdict

import pytest

FACULTY = {  # rank: (teachers in a department, publications of each)
    "FullProfessor": ((7, 10), (15, 20)),
    "AssociateProfessor": ((10, 14), (10, 18)),
    "AssistantProfessor": ((8, 11), (5, 10)),
    "Lecturer": ((5, 7), (0, 5)),
}


@pytest.fixture(scope="module")
def text(session_gpart):
    return session_gpart("generate", "lubm", 1).stdout


@pytest.fixture(scope="module")
def graph(text):
    """The objects of each (subject, predicate), with the vocabulary's terms as bare names."""
    objects = defaultdict(set)
    for line in re.sub(r"<[^>#]*#(\w+)>", r"\1", text).splitlines():
        subject, predicate, value, _ = line.split(" ")
        objects[subject, predicate].add(value)
    return objects


@pytest.fixture(scope="module")
def members(graph):
    """The members of each class."""
    found = defaultdict(list)
    for (subject, predicate), values in graph.items():
        for kind in values if predicate == "type" else ():
            found[kind].append(subject)
    return found


def span(values):
    values = list(values)
    return min(values), max(values)


def shapes(text):
    return set(re.sub(r"[0-9]+", "N", text).splitlines())


def test_departments_have_the_profiles_sizes(members):
    assert 15 <= len(members["Department"]) <= 25
    for department in members["Department"]:
        prefix = department[:-1] + "/"
        n = {kind: sum(m.startswith(prefix) for m in found) for kind, found in members.items()}
        for rank, ((least, most), _) in FACULTY.items():
            assert least <= n[rank] <= most
        faculty = sum(n[rank] for rank in FACULTY)
        assert 10 <= n["ResearchGroup"] <= 20
        assert 8 <= n["UndergraduateStudent"] / faculty <= 14
        assert 3 <= n["GraduateStudent"] / faculty <= 4
        assert 4 <= n["GraduateStudent"] / n["TeachingAssistant"] <= 5
        assert 3 <= n["GraduateStudent"] / n["ResearchAssistant"] <= 4


def test_people_span_the_profiles_ranges(graph, members):
    written = Counter(
        a for paper in members["Publication"] for a in graph[paper, "publicationAuthor"]
    )
    for rank, (_, publications) in FACULTY.items():
        assert span(written[teacher] for teacher in members[rank]) == publications
        for level in ("/Course", "/GraduateCourse"):
            taught = (sum(level in c for c in graph[t, "teacherOf"]) for t in members[rank])
            assert span(taught) == (1, 2)
        for degree in ("undergraduate", "masters", "doctoral"):
            assert span(len(graph[t, degree + "DegreeFrom"]) for t in members[rank]) == (1, 1)
    young, graduates = members["UndergraduateStudent"], members["GraduateStudent"]
    assert span(len(graph[s, "takesCourse"]) for s in young) == (2, 4)
    assert sum(len(graph[s, "advisor"]) for s in young) / len(young) == pytest.approx(0.2, abs=0.02)
    assert span(len(graph[s, "takesCourse"]) for s in graduates) == (1, 3)
    assert span(len(graph[s, "advisor"]) for s in graduates) == (1, 1)
    assert span(len(graph[s, "undergraduateDegreeFrom"]) for s in graduates) == (1, 1)
    assert span(written[s] for s in graduates) == (0, 5)
    assert 900 < len(members["University"]) <= 1000


def test_every_iri_that_is_mentioned_has_a_type(graph, members):
    mentioned = {s for s, _ in graph} | {
        o for found in graph.values() for o in found if o[0] == "<"
    }
    assert mentioned == {member for found in members.values() for member in found}


def test_the_seed_decides_the_graph_and_a_larger_one_extends_it(gpart, tmp_path, text):
    gpart("generate", "lubm", 2, "-o", "two.nt")
    two = (tmp_path / "two.nt").read_text()
    assert two.startswith(text + "<http://www.University1.edu> ")
    other = gpart("generate", "lubm", 1, "--seed", 1).stdout
    assert hash(other) != hash(text)


@pytest.mark.heavy
def test_lines_have_exactly_the_shapes_of_the_original_generators(shared, text):
    command = ["zstd", "-dc", shared / "data" / "lubm1.nt.zst"]
    assert shapes(text) == shapes(subprocess.check_output(command, text=True))
