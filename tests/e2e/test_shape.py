"""Semantic hash partitioning."""

import pytest
from graphs import TYPE, Result, iri, links, mixed

TRIPLES = mixed(300, 2000, 12, seed=1)


def ring(names):
    return [(a, iri("p"), b) for a, b in zip(names, names[1:] + names[:1], strict=True)]


def department(university, number, size=10):
    host = f"http://www.Department{number}.University{university}.edu"
    return [f"<{host}/FullProfessor{i // 2}/Publication{i}>" for i in range(size)]


def shape(gpart, triples, *options):
    result = Result(gpart, triples, "-a", "shape", *options)
    gpart("verify", "out")
    return result


def test_without_the_hierarchy_the_owners_are_those_of_hash(gpart):
    result = shape(gpart, TRIPLES, "--hierarchy", "off", "--seed", 7)
    assert result.manifest["hierarchy_level"] is None
    assert result.manifest["guarantee"]["hops"] == ["forward", "forward"]
    assert result.owners() == Result(gpart, TRIPLES, "-a", "hash", "--seed", 7).owners()


def test_a_students_owner_has_the_advisors_triples_but_not_the_classs(gpart):
    near = links([("Stud1", "Prof1")], "advisor") + links([("Prof1", "CS")], "works")
    near += [(iri("Stud1"), TYPE, iri("GradStud"))]
    far = links([("CS", "Univ1")], "subOrg") + links([("GradStud", "Student")], "subClassOf")
    result = shape(gpart, near + far, "-k", 64, "--hierarchy", 16)
    part = result.owners()[iri("Stud1")]
    assert result.shards()[part] == set(near)


@pytest.mark.parametrize(("level", "groups"), [(1, 1), (2, 2), (3, 4), (4, 20), (5, 40), (6, 40)])
def test_the_papers_url_has_five_levels(gpart, level, groups):
    """edu, University2, Department1, FullProfessor2, Publication14 (section 4.3.4)."""
    names = [name for u in range(2) for d in range(2) for name in department(u, d)]
    result = shape(gpart, ring(names), "-k", 1, "--hierarchy", level)
    assert f"(groups: {groups}, split: 0)" in result.messages
    assert result.manifest["hierarchy_level"] == level


@pytest.mark.parametrize(
    ("form", "level"),
    [
        ("<http://www.u{}.edu/{}>", 2),
        ("<https://example.org/data/{}#{}>", 4),
        ("<urn:shelf:{}:{}>", 3),
    ],
)
def test_the_highest_level_that_fits_is_chosen(gpart, form, level):
    triples = [t for g in range(8) for t in ring([form.format(g, i) for i in range(20)])]
    result = shape(gpart, triples, "-k", 4)
    assert result.manifest["hierarchy_level"] == level
    assert f"level {level}" in result.messages
    assert (result.metrics["replication"], result.metrics["imbalance"]) == (1, 1)


def test_a_group_too_large_for_a_part_is_split_and_the_others_are_not(gpart):
    triples = [t for d in range(6) for t in ring(department(0, d))]
    triples += [t for u in range(1, 6) for t in ring(department(u, 0) + department(u, 1))]
    result = shape(gpart, triples, "-k", 4, "--hierarchy", 2)
    assert "(groups: 11, split: 1)" in result.messages
    assert (result.metrics["edge_cut"], result.metrics["imbalance"]) == (0, 1)


def test_groups_that_each_fit_but_do_not_pack_are_split(gpart):
    triples = [t for u in range(3) for d in range(2) for t in ring(department(u, d))]
    metrics = shape(gpart, triples, "-k", 2, "--hierarchy", 2).metrics
    assert (metrics["edge_cut"], metrics["imbalance"]) == (0, 1)


@pytest.mark.parametrize("form", ["<http://example.org/{}>", "_:b{}"])
def test_names_that_say_nothing_of_the_links_are_hashed(gpart, form):
    triples = ring([form.format(i) for i in range(4000)])
    result = shape(gpart, triples)
    assert result.manifest["hierarchy_level"] is None
    assert "hierarchy is off" in result.messages
    assert shape(gpart, triples, "--hierarchy", 1).metrics["imbalance"] <= 1.03


def test_owners_depend_neither_on_the_order_of_the_input_nor_on_the_threads(gpart):
    triples = [t for u in range(40) for t in ring(department(u, 0, 200 + u % 3))]
    owners = shape(gpart, triples, "-j", 1).owners()
    assert shape(gpart, triples[::-1], "-j", 3).owners() == owners


@pytest.mark.parametrize("triples", [[], TRIPLES], ids=["empty", "mixed"])
@pytest.mark.parametrize("options", [("-k", 1), ("-k", 65, "--hierarchy", 2, "--attach", "none")])
def test_the_shards_together_are_the_input(gpart, triples, options):
    assert set().union(*shape(gpart, triples, *options).shards()) == set(triples)


@pytest.mark.parametrize("level", ["0", "17", "on"])
def test_a_level_out_of_range_is_refused(gpart, level):
    assert "auto, off or a level" in gpart("-", "--hierarchy", level, status=2).stderr
