"""nvcc's own code for the CUDA module, with the real CUB, on the interpreter of tests/ptx."""

import csv
import json
import re

import pytest
from graphs import links, mixed, text_of

METHODS = ["brgp", "mpc", "path", "mpc-exact", "path-bm", "path-ax", "path-hash", "shape"]
METHODS += ["schema", "auto", "hash", "property", "random", "metis", "mlp"]
# Keys that are not quite sorted give a wrong result, or first a wrong index.
FAULTS = {"kernel": "differ in count_links", "cub": "differ in|emulator: overrun"}


@pytest.fixture
def interpreted(gpart_bin, features):
    """The `env` under which `--device 0` is the module on the interpreter, with a fault or none."""
    cache = (gpart_bin.parent / "CMakeCache.txt").read_text()
    if "cuda" not in features or not re.search(r"CUDA_ARCHITECTURES:.*[=;]80(-real)?[;\n]", cache):
        pytest.skip("the interpreter needs a module that nvcc built for sm_80")

    def env(fault=None):
        name = f"libgpart-cuda-ptx-planted-{fault}.so" if fault else "libgpart-cuda-ptx.so"
        module = gpart_bin.parent / "tests" / name
        assert module.is_file(), f"{module} is missing: run ./dev test"
        return {"GPART_CUDA_MODULE": module, "GPART_DEVICE_LEVELS": "all"}

    return env


@pytest.fixture
def graph(tmp_path):
    (tmp_path / "graph.nt").write_text(text_of(mixed(3000, 6000, 6, seed=1)))
    return "graph.nt"


def job(gpart, graph, method, env=None):
    """The metrics and the shards: of the CPU, or of device 0 under `env`."""
    gpart(
        graph, "-a", method, "-k4", "--device", 0 if env else "cpu", "-o", "out", "--force", env=env
    )
    manifest = json.loads((gpart.cwd / "out" / "manifest.json").read_text())
    assert ("emulated PTX" in manifest["device"]) == bool(env)
    shards = [(gpart.cwd / "out" / part["file"]).read_bytes() for part in manifest["parts"]]
    return manifest["metrics"], shards


def test_the_selftest_passes(gpart, interpreted):
    (tested,) = json.loads(gpart("devices", "--selftest", "--json", env=interpreted()).stdout)[
        "tested"
    ]
    assert tested["name"] == "emulated PTX"
    assert tested["comparisons"] > 3000


@pytest.mark.parametrize("method", METHODS)
def test_a_method_gives_the_shards_of_the_cpu(gpart, interpreted, features, graph, method):
    if method in ("metis", "mlp") and "metis" not in features:
        pytest.skip("this build has no METIS")
    assert job(gpart, graph, method, interpreted()) == job(gpart, graph, method)


def test_no_method_is_left_out(root):
    table = (root / "partitioners" / "run" / "table.c").read_text()
    assert sorted(re.findall(r'^    \{"([\w-]+)"', table, re.M)) == sorted(METHODS)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_fails_the_selftest(gpart, interpreted, fault):
    result = gpart("devices", "--selftest", env=interpreted(fault), status=None)
    assert result.returncode != 0
    assert re.search(FAULTS[fault], result.stderr), result.stderr


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_fails_a_job(gpart, interpreted, tmp_path, fault):
    """The hubs have so many leaves that CUB sorts those that apply to join them."""
    graph = tmp_path / "stars.nt"
    graph.write_text(text_of(links((v, v % 7) for v in range(7, 12000))))
    expected = job(gpart, graph, "brgp")
    assert job(gpart, graph, "brgp", interpreted()) == expected
    env = interpreted(fault)
    with pytest.raises(AssertionError, match="other results|emulator: overrun"):
        assert job(gpart, graph, "brgp", env) == expected, "other results"


def test_the_counts_of_a_kernel_follow_from_its_accesses(gpart, interpreted, tmp_path):
    """`seed_masks` reads 4 bytes and writes 8 for each term, in order: here 4 warps and 8 lanes."""
    terms = 4 * 32 + 8  # one is the predicate
    (tmp_path / "chain.nt").write_text(text_of(links((v, v + 1) for v in range(terms - 2))))
    env = interpreted() | {"GPART_EMULATOR_COUNTS": "counts.tsv"}
    gpart("chain.nt", "-a", "hash", "-k2", "--hops", 2, "--device", 0, env=env)
    with (tmp_path / "counts.tsv").open() as lines:
        (row,) = (r for r in csv.DictReader(lines, delimiter="\t") if "seed_masks" in r["kernel"])
    assert (row["launches"], row["requests"]) == ("1", str(2 * 5))
    assert int(row["sectors"]) == terms * (4 + 8) // 32
    assert 16 < int(row["lane_instructions"]) / int(row["instructions"]) < 32
