"""Whole jobs on the CUDA module's source, which the emulator runs."""

import json
import random
import re
import shutil

import pytest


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
    gpart("stage", write_graph(tmp_path / "g.nt", SHAPES[shape]()), "-o", "g.h5")
    job = ["g.h5", "--device", 0, "--no-shards", *options]
    estimate = json.loads(gpart(*job, "--dry-run", "--json").stdout)["bytes"]["device"]
    gpart(*job, "-o", "out", env=emulated)
    peaks = manifest(tmp_path / "out")["peak_bytes"]
    assert peaks["device"] <= estimate <= 4 * peaks["device"]
    assert peaks["device"] <= peaks["device_reserved"]


def steps(folder, verdict):
    return {step: counts[verdict] for step, counts in manifest(folder)["device_steps"].items()}


def shards(folder):
    return [(folder / part["file"]).read_bytes() for part in manifest(folder)["parts"]]


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--algo", "mpc"],
        ["--algo", "path"],
        ["--balance", "stored", "--split-hubs"],
        ["--algo", "shape", "-k", 70, "--hops", 3, "--direction", "both"],
    ],
)
@pytest.mark.heavy
def test_any_memory_gives_the_shards_of_the_cpu(gpart, emulated, small, options):
    gpart(small, *options, "--device", "cpu", "-o", "cpu")
    job = [small, *options, "--device", 0, "--force", "-o", "gpu"]
    gpu = gpart.cwd / "gpu"
    gpart(*job, env=emulated)
    assert not any(steps(gpu, "cpu_large").values())
    peak = manifest(gpu)["peak_bytes"]["device"]
    for memory in (peak * 5 // 4, peak * 3 // 4, peak // 2, 1000):
        result = gpart(*job, env=emulated | {"GPART_EMULATOR_MEMORY": memory})
        assert shards(gpu) == shards(gpart.cwd / "cpu")
        assert ("did not fit" in result.stderr) == any(steps(gpu, "cpu_large").values())
    assert manifest(gpu)["device"] == "cpu"


@pytest.mark.parametrize("hops", [1, 3])
def test_triples_that_do_not_fit_are_expanded_in_pieces(gpart, emulated, tmp_path, hops):
    graph = write_graph(tmp_path / "g.nt", random_edges(3000, 30000))
    tight = emulated | {"GPART_EMULATOR_MEMORY": 250_000}  # the triples alone take 264,000
    assert_same_on_both_devices(gpart, tight, graph, "--algo", "shape", "--hops", hops)
    assert steps(tmp_path / "gpu", "gpu") == {"expand": 1}


@pytest.mark.parametrize("left", [1000, 60_000, 150_000])
def test_memory_that_runs_out_sends_auto_to_the_cpu_and_fails_an_ordinal(
    gpart, emulated, small, left
):
    taken = emulated | {"GPART_EMULATOR_MEMORY": 10**8, "GPART_EMULATOR_HIDDEN": 10**8 - left}
    result = gpart(small, "--device", 0, "-o", "out", status=3, env=taken)
    assert "out of memory" in result.stderr
    assert "--device cpu" in result.stderr
    assert not (gpart.cwd / "out").exists()
    assert "going on with the CPU" in gpart(small, "-o", "out", env=taken).stderr
    assert manifest(gpart.cwd / "out")["device"] == "cpu"
    gpart(small, "--device", "cpu", "-o", "cpu")
    assert shards(gpart.cwd / "out") == shards(gpart.cwd / "cpu")


def test_a_gpu_without_memory_pools_gives_the_shards_of_the_cpu(gpart, emulated, small):
    assert_same_on_both_devices(gpart, emulated | {"GPART_EMULATOR_POOLS": 0}, small)
    assert manifest(gpart.cwd / "gpu")["peak_bytes"]["device"] > 4000 * 8


def test_small_work_stays_on_the_cpu(gpart, emulated, small):
    usual = emulated | {"GPART_DEVICE_LEVELS": ""}
    assert_same_on_both_devices(gpart, usual, small)
    on_gpu = steps(gpart.cwd / "gpu", "gpu")
    assert on_gpu == {"build": 1, "cluster": 0, "contract": 0, "refine": 0, "expand": 1}
    assert "running on the CPU" in gpart(small, "-o", "auto", env=usual).stderr
    assert manifest(gpart.cwd / "auto")["device"] == "cpu"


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
