"""The benchmarks' choice of graphs, and their measure of memory."""

import gzip
import sys

import pytest
from conftest import ROOT, Gpart

pytestmark = pytest.mark.heavy


@pytest.fixture
def python(gpart_bin, tmp_path):
    """Python in the checkout, with no outside data."""
    env = {"GPART_BIN": gpart_bin, "GPART_SHARED": tmp_path / "absent"}
    return lambda *arguments, **more: Gpart(sys.executable, ROOT)(*arguments, env=env, **more)


def test_a_peak_is_that_of_the_command_alone(python):
    script = """if True:
        import sys
        from perf.usage import measure
        ballast = b"x" * 200_000_000
        for size in (0, 100_000_000):
            print(measure([sys.executable, "-c", f"b'x' * {size}"]).peak_bytes)"""
    idle, busy = map(int, python("-c", script).stdout.split())
    assert idle < 50e6 and 100e6 < busy < 150e6


def test_an_absent_lubm_is_generated_and_other_graphs_are_left_out(python, gpart, tmp_path):
    script = """if True:
        import sys
        from pathlib import Path
        from perf.graphs import Graphs
        graphs = Graphs(*map(Path, sys.argv[1:]), own={})
        print(*map(graphs.staged, graphs.choose(["lubm1", "swdf"])))"""
    lines = python("-c", script, gpart.path, tmp_path / "absent", tmp_path).stdout.splitlines()
    assert "Left out swdf" in lines[-2] and lines[-1] == str(tmp_path / "generated-lubm1.h5")
    gpart(lines[-1], "--device", "cpu", "-o", "out")
    gpart("verify", "out", "-", input=gpart("generate", "lubm", 1).stdout)


def test_a_benchmark_runs_on_the_users_file(python, tmp_path):
    path = tmp_path / "mine.ttl.gz"
    path.write_bytes(gzip.compress((ROOT / "examples" / "rivers.ttl").read_bytes()))
    table = python("-m", "perf", "dry_run", "--graph", path, "--scratch", tmp_path).stdout
    inputs = [line.split()[1] for line in table.splitlines() if line.startswith("| ")]
    assert inputs == ["Input", "mine.ttl.gz.nt", "mine.ttl.gz.h5"]


def test_a_benchmark_says_what_it_lacks(python):
    assert "GPART_SHARED" in python("-m", "perf", "auto", status=2).stderr
    assert "no such graph" in python("-m", "perf", "--graph", "absent.nt", status=2).stderr
