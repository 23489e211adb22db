"""The methods that the papers compare with."""

import os
import signal
import time
from pathlib import Path

import pytest
from graphs import Result, links, mixed, planted, text_of

TRIPLES = mixed(300, 2000, 12, seed=1)


def needs(gpart, method):
    if method in ("metis", "mlp"):
        run = gpart("-", "-a", method, "-o", "probe", "-k", 1, input="", status=None)
        if run.returncode != 0:
            assert (run.returncode, "needs METIS" in run.stderr) == (2, True)
            pytest.skip("built without METIS")


@pytest.mark.parametrize("k", [1, 5, 400])
@pytest.mark.parametrize("method", ["hash", "property", "random", "metis", "mlp", "mpc"])
def test_the_shards_together_are_the_input_and_verify(gpart, method, k):
    needs(gpart, method)
    assert set().union(*Result(gpart, TRIPLES, "-a", method, "-k", k).shards()) == set(TRIPLES)
    gpart("verify", "out")


@pytest.mark.parametrize("method", ["hash", "property", "random", "metis", "mlp", "mpc"])
def test_an_empty_graph_gives_empty_shards(gpart, method):
    needs(gpart, method)
    assert Result(gpart, [], "-a", method, "-k", 2).shards() == [set(), set()]
    gpart("verify", "out")


def test_a_hashed_owner_depends_on_the_name_alone(gpart):
    owners = Result(gpart, TRIPLES, "-a", "hash").owners()
    fewer = Result(gpart, TRIPLES[::-3], "-a", "hash").owners()
    assert fewer.items() <= owners.items()
    assert len(set(fewer.values())) == 8


def test_property_keeps_each_predicate_in_one_part(gpart):
    shards = Result(gpart, TRIPLES, "-a", "property", "-k", 4).shards()
    assert sum(len({p for _, p, _ in shard}) for shard in shards) == 13


@pytest.mark.parametrize("method", ["property", "random"])
def test_a_method_without_owners_has_no_cut_no_hops_and_no_export(gpart, method):
    metrics = Result(gpart, TRIPLES, "-a", method).metrics
    assert (metrics["edge_cut"], metrics["crossing_properties"]) == (None, None)
    assert metrics["replication"] == 1
    assert "owners" in gpart("export", "out", "--format", "owners", status=None).stderr
    run = gpart("-", "-a", method, "--hops", 2, input=text_of(TRIPLES), status=2)
    assert "no owners" in run.stderr


@pytest.mark.parametrize("method", ["metis", "mlp"])
def test_metis_finds_planted_clusters(gpart, method):
    needs(gpart, method)
    result = Result(gpart, planted(4, 500, 6, 30, seed=1), "-a", method, "-k", 4)
    assert result.metrics["edge_cut"] <= 0.02 * result.manifest["graph"]["links"]


@pytest.mark.parametrize("k", [3, 16, 60])
def test_metis_prints_nothing_when_a_few_vertices_weigh_nearly_all(gpart, k):
    needs(gpart, "metis")
    triples = [(s, p, f'"{i}"') for s, p, _ in links([(v, v) for v in range(k)]) for i in range(90)]
    triples += links([(v, v + 1) for v in range(2 * k)])
    assert Result(gpart, triples, "-a", "metis", "-k", k).manifest["k"] == k


def stopped_child(job):
    """The process that runs METIS, held still so that it cannot finish before a signal comes."""
    children = Path(f"/proc/{job.pid}/task/{job.pid}/children")
    while not (listed := children.read_text()):
        assert job.poll() is None
        time.sleep(0.001)
    child = int(listed)
    while os.path.exists(f"/proc/{child}/fd/1"):  # it closes that once its signals are set up
        time.sleep(0.001)
    os.kill(child, signal.SIGSTOP)
    return child


@pytest.mark.parametrize("victim", ["job", "both", "metis"])
def test_a_signal_during_metis_ends_the_job_as_it_ends_any_other(gpart, tmp_path, victim):
    needs(gpart, "metis")
    (tmp_path / "in.nt").write_text(text_of(planted(8, 5000, 4, 30000, seed=1)))
    job = gpart.start("in.nt", "-a", "metis", "-k", 200, "-o", "out", text=True)
    child = stopped_child(job)
    if victim != "job":
        os.kill(child, signal.SIGKILL if victim == "metis" else signal.SIGTERM)
    if victim != "metis":
        job.terminate()
    message = job.communicate(timeout=60)[1]
    assert job.returncode == (3 if victim == "metis" else -signal.SIGTERM)
    assert ("METIS was killed" in message) == (victim == "metis")
    assert not (tmp_path / "out").exists() and not os.path.exists(f"/proc/{child}")
