"""Whole jobs on the CUDA module's source, which the emulator runs."""

import json
import random
import re
import shutil

import pytest

POOL_SLACK = 32 << 20


def write_graph(path, edges):
    path.write_text("".join(f"<urn:v{a}> <urn:p{(a + b) % 5}> <urn:v{b}> .\n" for a, b in edges))
    return path


def random_edges(vertices, links):
    draw = random.Random(1).randrange
    return [(draw(vertices), draw(vertices)) for _ in range(links)]


@pytest.fixture
def small(tmp_path):
    return write_graph(tmp_path / "small.nt", random_edges(1500, 4000))


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text())


def assert_same_on_both_devices(gpart, emulated, *arguments):
    gpart(*arguments, "--device", "cpu", "-o", "cpu")
    gpart(*arguments, "--device", 0, "-o", "gpu", env=emulated)
    cpu, gpu = gpart.cwd / "cpu", gpart.cwd / "gpu"
    assert "emulated" in manifest(gpu)["device"]
    assert manifest(gpu)["metrics"] == manifest(cpu)["metrics"]
    for part in manifest(cpu)["parts"]:
        assert (gpu / part["file"]).read_bytes() == (cpu / part["file"]).read_bytes()


@pytest.mark.parametrize("name", ["lubm1", "swdf"])
@pytest.mark.heavy
def test_real_graphs_give_the_shards_of_the_cpu(gpart, emulated, shared, name):
    assert_same_on_both_devices(gpart, emulated, shared / "data" / f"{name}.nt.zst", "-k", 8)


@pytest.mark.parametrize(
    "options", [["-k", 70, "--hops", 2, "--direction", "both"], ["-k", 3, "--no-refine"]]
)
def test_options_give_the_shards_of_the_cpu(gpart, emulated, small, options):
    assert_same_on_both_devices(gpart, emulated, small, *options)


SHAPES = {
    "random": lambda: random_edges(4000, 40000),
    "chain": lambda: [(v, v + 1) for v in range(20000)],
    "star": lambda: [(0, v) for v in range(20000)],
    "bipartite": lambda: [(a, b) for a in range(20) for b in range(20, 1500)],
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("options", [[], ["--no-refine", "--hops", 4, "--direction", "both"]])
@pytest.mark.heavy
def test_the_memory_estimate_covers_the_peak(gpart, emulated, tmp_path, shape, options):
    job = [write_graph(tmp_path / "g.nt", SHAPES[shape]()), "--device", 0, "--no-shards", *options]
    refusal = gpart(*job, status=3, env=emulated | {"GPART_EMULATOR_MEMORY": 10000}).stderr
    estimate = float(re.search(r"needs up to ([\d.]+) MB", refusal)[1]) * 1e6 - POOL_SLACK
    gpart(*job, "-o", "out", env=emulated)
    peak = manifest(tmp_path / "out")["peak_bytes"]["device"]
    assert peak <= estimate <= 4 * peak


def test_too_little_memory_fails_an_ordinal_and_sends_auto_to_the_cpu(gpart, emulated, small):
    tight = emulated | {"GPART_EMULATOR_MEMORY": 100000}
    result = gpart(small, "--device", 0, "-o", "out", status=3, env=tight)
    assert "memory" in result.stderr
    assert "--device cpu" in result.stderr
    assert not (gpart.cwd / "out").exists()
    assert "running on the CPU" in gpart(small, "-o", "out", env=tight).stderr
    assert manifest(gpart.cwd / "out")["device"] == "cpu"


def test_a_module_in_the_working_directory_is_not_loaded(gpart, emulated, small):
    (gpart.cwd / "libgpart-cuda.so").symlink_to(emulated["GPART_CUDA_MODULE"])
    hidden = {"CUDA_VISIBLE_DEVICES": "", "LD_LIBRARY_PATH": ".", "GPART_CUDA_MODULE": ""}
    assert "--device cpu" in gpart(small, "--device", 0, status=3, env=hidden).stderr


@pytest.mark.parametrize("folder", ["bin", "lib/gpart", "lib64/gpart"])
def test_the_module_is_found_from_the_program(gpart, emulated, tmp_path, folder):
    prefix = tmp_path / "prefix"
    for made in ("bin", folder):
        (prefix / made).mkdir(parents=True, exist_ok=True)
    (prefix / folder / "libgpart-cuda.so").symlink_to(emulated["GPART_CUDA_MODULE"])
    gpart.path = shutil.copy(gpart.path, prefix / "bin")
    assert "emulated" in gpart("devices", env={"GPART_CUDA_MODULE": ""}).stdout


@pytest.mark.parametrize("device", ["cpu", 0])
def test_a_profiler_sees_a_range_for_every_phase(gpart, gpart_bin, emulated, small, device):
    recorder = gpart_bin.parent / "tests" / "libnvtx-recorder.so"
    if not recorder.is_file():
        pytest.skip("gpart was built without the NVTX headers")
    result = gpart(small, "--device", device, env=emulated | {"NVTX_INJECTION64_PATH": recorder})
    stack, seen = [], set()
    for event, name in re.findall(r"nvtx (push|pop) ?(.*)", result.stderr):
        if event == "push":
            stack.append(name)
            seen.add("/".join(stack))
        else:
            stack.pop()
    assert not stack
    steps = ["build", "prune", "coarsen", "cluster", "refine"]
    assert seen >= {"read", "partition", "replicate", "write"} | {f"partition/{s}" for s in steps}
