"""Whole jobs on the outside graphs."""

import filecmp
import json

import pytest

# Triples, vertices and links, and METIS's cut at k = 8, from the data's README.
KNOWN = {
    "lubm1": (100_543, 17_174, 49_336, 3_694),
    "watdiv10": (1_100_861, 52_826, 954_840, 713_999),
    "npg": (1_309_912, 321_395, 604_708, 192_129),
    "nomisma": (757_254, 145_484, 290_824, 66_307),
    "codex": (246_927, 50_185, 246_927, 102_646),
    "wikipathways": (179_888, 21_523, 54_263, 2_802),
    "swdf": (97_676, 15_764, 55_058, 8_314),
}


@pytest.mark.heavy
@pytest.mark.parametrize("graph", KNOWN)
def test_brgp_is_whole_balanced_and_the_same_at_any_thread_count(gpart, shared, graph):
    source = shared / "data" / f"{graph}.nt.zst"
    manifest = json.loads(gpart(source, "-j", 1, "-o", "one", "--json").stdout)
    gpart(source, "-j", 3, "-o", "three")
    triples, vertices, links, metis_cut = KNOWN[graph]
    assert [manifest["graph"][key] for key in ("triples", "vertices", "links")] == [
        triples,
        vertices,
        links,
    ]
    assert manifest["metrics"]["imbalance"] <= 1.03
    assert manifest["metrics"]["edge_cut"] <= 1.03 * metis_cut
    for path in (gpart.cwd / "one").glob("part-*"):
        assert filecmp.cmp(path, gpart.cwd / "three" / path.name, shallow=False)
    gpart("verify", "one", source)


@pytest.mark.heavy
@pytest.mark.parametrize("graph", ["nomisma", "codex", "swdf"])
def test_balance_stored_holds_with_real_hubs(gpart, shared, graph):
    run = gpart(shared / "data" / f"{graph}.nt.zst", "--balance", "stored", "--no-shards", "--json")
    assert json.loads(run.stdout)["metrics"]["stored_imbalance"] <= 1.05
