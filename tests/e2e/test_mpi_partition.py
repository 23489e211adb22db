"""gpart-mpi writes the folder of one process, byte for byte, and fails as one."""

import filecmp
import gzip
import json
import os
import random
import re
import signal
import tarfile

import pytest
from graphs import iri, links, mixed, text_of
from ranks import Ranks

pytestmark = pytest.mark.ranks

EVERYTHING = bool(os.environ.get("GPART_SWEEP"))
COSTS = ("seconds", "phases", "peak_bytes", "ranks", "bytes_sent", "device")
GRAPH = text_of(mixed(300, 3000, 4, seed=1))


def warnings(run):
    return [line for line in run.stderr.splitlines() if "warning" in line]


def same_as_one_process(gpart, count, *job, env=None):
    """Returns the run on ranks."""
    options = ["--force", "--json", *job]
    one = gpart("-o", "one", *options, env=env)
    many = Ranks(gpart, count)("-o", "many", *options, env=env)
    expected, found = (
        {key: value for key, value in json.loads(run.stdout).items() if key not in COSTS}
        for run in (one, many)
    )
    assert found == expected
    names = sorted(path.name for path in (gpart.cwd / "one").iterdir())
    assert sorted(path.name for path in (gpart.cwd / "many").iterdir()) == names
    names.remove("manifest.json")
    assert filecmp.cmpfiles(gpart.cwd / "one", gpart.cwd / "many", names, False)[0] == names
    # No rank can name the vertex that is to blame for an uneven result, so those causes differ.
    cause = r"(the mean|empty):.*|(on average),.*"
    assert [re.sub(cause, r"\1\2", w) for w in warnings(many)] == [
        re.sub(cause, r"\1\2", w) for w in warnings(one)
    ]
    gpart("verify", "many")
    return many


def noisy_lines(count, seed):
    """They compress badly, so that a decoder moves through the file."""
    draw = random.Random(seed)
    return [
        f'_:b{draw.randrange(count // 4)} {iri(v % 3)} "{draw.randbytes(60).hex()}" .\n'
        if v % 2
        else f"{iri(draw.randrange(count))} {iri('p')} _:b{draw.randrange(count // 4)} .\n"
        for v in range(count)
    ]


@pytest.mark.parametrize(
    ("count", "options"),
    [
        (2, "-a hash -k 1"),
        (3, "-a hash -k 70 --hops 3 --direction both --compress gzip"),
        (4, "-a shape -k 3 --direction reverse,forward --attach none --balance stored"),
        (3, "-a shape --hierarchy 2 --balance vertices --no-shards --seed 5"),
    ],
)
def test_ranks_write_the_folder_of_one_process(gpart, count, options):
    (gpart.cwd / "in.nt").write_text(GRAPH + GRAPH[: GRAPH.index("\n", 9000) + 1])
    run = same_as_one_process(gpart, count, "in.nt", *options.split())
    assert json.loads(run.stdout)["ranks"] == count


def test_groups_that_span_ranks_are_weighed_and_split_whole(gpart):
    draw = random.Random(1)
    sizes = [3000, 900, 900, 700] + [draw.randrange(1, 30) for _ in range(300)]
    pairs = [
        (f"{g}/{v % 5}/{v}", f"{g}/{v % 5}/{v % 5}")
        for g, size in enumerate(sizes)
        for v in range(size)
    ]
    draw.shuffle(pairs)
    (gpart.cwd / "in.nt").write_text(text_of(links(pairs)))
    run = same_as_one_process(gpart, 3, "in.nt", "-a", "shape")
    assert json.loads(run.stdout)["hierarchy_level"] == 3 and "(split: 0)" not in run.stderr


@pytest.mark.parametrize("text", ["", f"{iri(1)} {iri(2)} {iri(3)} ."])
def test_ranks_may_outnumber_the_triples(gpart, text):
    (gpart.cwd / "in.nt").write_text(text)
    same_as_one_process(gpart, 3, "in.nt", "-a", "shape")


@pytest.mark.heavy
@pytest.mark.parametrize("options", [[], ["--skolemize"]])
def test_folders_archives_and_every_syntax_are_shared(gpart, options):
    folder = gpart.cwd / "in"
    folder.mkdir()
    texts = ["".join(noisy_lines(12000, seed)) for seed in range(4)]
    (folder / "a.nt.gz").write_bytes(gzip.compress(texts[0].encode()))
    (gpart.cwd / "m.nt").write_text(texts[1])
    with tarfile.open(folder / "b.tar.gz", "w:gz") as archive:
        for name in ("1.nt", "README", "2.nt"):
            archive.add(gpart.cwd / "m.nt", name)
    (folder / "c.nt").write_text("")
    (folder / "d.ttl").write_text("@prefix : <x:> .\n" + texts[2].replace(" .\n", " ; :q [] .\n"))
    (folder / "e.nq").write_text(texts[3] + texts[3][:9000].rsplit(" .\n", 1)[0] + " _:g .\r\n")
    (folder / "LICENSE").write_text("CC0")
    same_as_one_process(gpart, 4, "in", "-a", "hash", "--hops", 2, *options)


def test_lines_inside_a_turtle_string_are_not_taken_for_triples(gpart):
    long = f'{iri(1)} {iri(2)} """\n{GRAPH * 3}""" .\n'
    (gpart.cwd / "in.nt").write_text(text_of(mixed(900, 1200, 4, seed=2)) + long)
    same_as_one_process(gpart, 3, "in.nt", "-a", "hash")


@pytest.mark.parametrize("name", ["in.nt", "in.nt.gz"])
def test_a_bad_line_keeps_its_number(gpart, name):
    lines = noisy_lines(9000, 1)
    lines[5000] = lines[8000] = "<x:a> <x:b> .\r\n"
    lines[7000] = "<relative> <x:b> <x:c> .\n"
    data = "".join(lines).encode()
    (gpart.cwd / name).write_bytes(gzip.compress(data) if name.endswith("gz") else data)
    for syntax in ([], ["--syntax", "nt"]):
        run = Ranks(gpart, 3)(name, "-a", "hash", "-o", "out", *syntax, status=1)
        assert run.stderr.count("error") == run.stderr.count(f"{name}:5001:") == 1
    assert [path.name for path in gpart.cwd.iterdir()] == [name]
    same_as_one_process(gpart, 3, name, "-a", "hash", "--skip-invalid")


def test_ranks_on_a_node_take_its_gpus_in_turn(gpart, emulated):
    (gpart.cwd / "in.nt").write_text(GRAPH)
    env = emulated | {"GPART_EMULATOR_DEVICES": 2}
    run = same_as_one_process(gpart, 3, "in.nt", "-a", "shape", "--device", 1, "-v", env=env)
    for rank, gpu in enumerate([1, 0, 1]):
        assert f"rank {rank} runs on GPU {gpu} (" in run.stderr


@pytest.mark.parametrize(
    ("fault", "messages"),
    [({"room": 9000}, 1), ({"signal": signal.SIGKILL, "step": 3}, 0)],
)
def test_a_rank_that_cannot_write_or_dies_leaves_the_old_output(gpart, faults, fault, messages):
    (gpart.cwd / "in.nt").write_text(GRAPH)
    gpart("in.nt", "-k", 3, "-o", "out")
    job = ["in.nt", "-a", "hash", "-o", "out", "--force"]
    env = faults(rank=2, **fault)
    env["ASAN_OPTIONS"] += ":detect_leaks=0"
    run = Ranks(gpart, 3)(*job, status=None, env=env)
    assert run.returncode != 0 and run.stdout == ""
    assert run.stderr.count("No space left") == messages
    assert json.loads((gpart.cwd / "out" / "manifest.json").read_text())["k"] == 3
    gpart("verify", "out", "in.nt")


@pytest.mark.parametrize("rank", [0, 1])
def test_any_allocation_may_fail_on_one_rank(gpart, rank):
    text = text_of(mixed(20, 60, 2, seed=1)) + "_:a <x:p> _:b <x:g> .\n<x:bad> .\n"
    (gpart.cwd / "in").mkdir()
    (gpart.cwd / "in/0.nq").write_text(text)
    (gpart.cwd / "in/1.nt").write_text("_:a <x:p> _:c .\n")
    ranks = Ranks(gpart, 2)
    ranks.path = gpart.path.parent / "tests" / "rank_allocations"
    query = "SELECT ?d (COUNT(*) AS ?n) { ?a ?p ?b . ?c ?q ?b . ?d ?r ?c } GROUP BY ?d"
    assert min(map(int, ranks("in", query, rank).stdout.split())) > 50
    gpart("verify", "out", "in", "--skip-invalid")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("in.nt", "--algo brgp is not distributed"),
        ("in.nt -a hash --workload w", "--workload is not distributed"),
        ("stage in.nt", "stage is not distributed"),
        ("- -a hash", "standard input is a stream"),
    ],
)
def test_what_is_not_distributed_says_so_once(gpart, arguments, message):
    run = Ranks(gpart, 2)(*arguments.split(), "-o", "out", status=2)
    assert run.stderr.count(message) == 1
    assert not list(gpart.cwd.iterdir())


CASES = [
    (g, m, r)
    for g in ("lubm1", "watdiv10", "swdf")
    for m in ("hash", "shape")
    for r in (1, 2, 3, 4)
]


@pytest.mark.heavy
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("graph", "method", "count"), CASES if EVERYTHING else [("lubm1", "shape", 3)]
)
def test_the_outside_graphs_equal_one_process(gpart, shared, graph, method, count, packed):
    source = shared / "data" / f"{graph}.nt.zst"
    if not packed:
        gpart(source, "-k", 1, "-a", "hash", "-o", "plain")
        source = "plain/part-0000.nt"
    same_as_one_process(gpart, count, source, "-a", method)
