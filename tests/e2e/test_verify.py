"""gpart verify passes a true folder, and names each way in which one can be false."""

import json
import os
import random
import shutil

import h5py
import pytest
from test_formats import random_triples, save


@pytest.fixture(scope="module")
def original(session_gpart, tmp_path_factory):
    folder = tmp_path_factory.mktemp("verify")
    graph = save(folder / "in.nt", random_triples(60))
    session_gpart("-k", 3, graph, "-o", folder / "out")
    session_gpart("-k", 3, graph, "-o", folder / "bare", "--no-shards")
    return folder


@pytest.fixture
def out(original, tmp_path):
    return shutil.copytree(original / "out", tmp_path / "out")


def refusal(gpart, *arguments):
    (message,) = gpart("verify", "-q", *arguments, status=1).stderr.splitlines()
    return message


@pytest.mark.parametrize("attach", ["literals,type", "none"])
@pytest.mark.parametrize(
    "direction", ["forward", "reverse", "both,forward", "reverse,both,reverse"]
)
def test_every_expansion_verifies(gpart, original, attach, direction):
    gpart("-k", 67, original / "in.nt", "--attach", attach, "--direction", direction)
    gpart("verify", "gpart-out", original / "in.nt")


def test_the_order_of_lines_does_not_matter(gpart, out, tmp_path):
    shard = out / "part-0001.nt"
    shard.write_bytes(b"".join(shard.read_bytes().splitlines(keepends=True)[::-1]))
    gpart("verify", out, save(tmp_path / "reversed.nt", random_triples(60)[::-1]))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda lines: lines[1:], "part-0001.nt is missing a triple: <x:v"),
        (lambda lines: [], "is missing a triple"),
        (lambda lines: [lines[0], *lines], "line 2, has a repeated triple"),
        (lambda lines: [b"<x:a> <x:b> <x:c> .\n", *lines], "line 1, has an extra or changed"),
        (lambda lines: [line.replace(b'"\xc3\xa9', b'"e') for line in lines], "or changed"),
        (lambda lines: [lines[0][:-2] + b"<x:v0> .\n", *lines[1:]], "not a statement"),
        (lambda lines: [*lines, b'\x1b"\\\n'], 'not a statement as gpart writes them: ?"'),
        (lambda lines: [*lines[:-1], lines[-1][:9]], "truncated"),
    ],
)
def test_a_false_shard_is_named(gpart, out, edit, words):
    shard = out / "part-0001.nt"
    shard.write_bytes(b"".join(edit(shard.read_bytes().splitlines(keepends=True))))
    assert words in refusal(gpart, out)


def test_another_input_is_told_by_a_triple(gpart, out, tmp_path):
    triples, new = random_triples(60), ("<x:v1>", "<x:p0>", "<x:new>")
    assert f"missing: {' '.join(new)}" in refusal(gpart, out, save(tmp_path / "a", [*triples, new]))
    fewer = save(tmp_path / "b", triples[1:])
    assert f"not in the input: {' '.join(triples[0])}" in refusal(gpart, out, fewer)


def edit_manifest(folder, key, change):
    manifest = json.loads((folder / "manifest.json").read_text())
    *parents, last = (int(step) if step.isdigit() else step for step in key.split("."))
    node = manifest
    for step in parents:
        node = node[step]
    node[last] = change(node[last])
    (folder / "manifest.json").write_text(json.dumps(manifest))


@pytest.mark.parametrize(
    "key",
    [f"graph.{key}" for key in ("triples", "vertices", "links", "predicates", "terms")]
    + [f"metrics.{key}" for key in ("edge_cut", "replication", "imbalance", "stored_imbalance")]
    + [f"parts.2.{key}" for key in ("triples", "primaries", "vertices", "weight")]
    + ["metrics.crossing_properties"],
)
def test_a_wrong_number_is_named(gpart, out, key):
    edit_manifest(out, key, lambda value: value + (1 if isinstance(value, int) else 1e-6))
    assert key.replace(".2.", "[2].") in refusal(gpart, out)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("guarantee.internal_predicates", ["x:p1"], "<x:p1> among the internal predicates"),
        ("guarantee.internal_predicates", ["x:name"], "has no links"),
        ("crossing_predicates", ["x:p0", "x:p2"], "leaves <x:p1> out"),
        ("guarantee.hops", ["both", "both"], "the guarantee promises"),
        ("guarantee.hops", ["forward"], "do not reach"),
        ("guarantee.hops", ["both"] * 99, "guarantee.hops is missing or wrong"),
        ("guarantee.attach", [], "has no owner"),
        ("graph.checksum", "0" * 16, "checksum"),
        ("graph.terms", 3, "graph.terms"),
        ("format_version", 3, "newer gpart"),
        ("format", "other", "not a gpart output"),
        ("k", 4, "parts is missing or wrong"),
        ("metrics", None, "metrics.edge_cut"),
        ("parts.0.file", "../out/part-0000.nt", "parts[].file"),
        ("parts.0.data", "../out/part-0000.h5", "parts[].data"),
        ("parts.0.layout_offset", 8, "layout"),
    ],
)
def test_a_false_or_malformed_claim_is_named(gpart, out, key, value, words):
    edit_manifest(out, key, lambda _: value)
    assert words in refusal(gpart, out)


def link_outside(path):
    path.rename(path.parent.parent / "outside")
    path.symlink_to("../outside")


def make_pipe(path):
    path.unlink()
    os.mkfifo(path)


@pytest.mark.parametrize("name", ["manifest.json", "part-0001.h5", "part-0001.nt"])
@pytest.mark.parametrize(
    "damage",
    [
        os.remove,
        link_outside,
        make_pipe,
        lambda path: os.truncate(path, 0),
        lambda path: os.truncate(path, path.stat().st_size // 2),
        lambda path: path.write_bytes(path.with_name("part-0000.h5").read_bytes()),
    ],
)
def test_a_damaged_file_is_named(gpart, out, name, damage):
    damage(out / name)
    assert name in refusal(gpart, out)


def test_a_stray_shard_is_named(gpart, out):
    shutil.copy(out / "part-0000.nt", out / "part-0003.nt")
    assert "part-0003.nt is an extra shard" in refusal(gpart, out)


def set_first(folder, part, dataset, old, new):
    with h5py.File(folder / f"part-{part:04}.h5", "r+") as file:
        file[dataset][list(file[dataset][:]).index(old)] = new


@pytest.mark.parametrize(
    ("dataset", "old", "new", "words"),
    [
        ("term_flags", 1, 0, "has no owner"),
        ("term_flags", 0, 1, "owner"),
        ("triple_flags", 0, 1, "two primary copies"),
        ("term_text", "é".encode()[1], "è".encode()[1], "a triple is missing, extra or changed"),
        ("term_text", ord("x"), ord("y"), "changed"),
        ("predicates", 1, 2**31, "a term that the part lacks"),
        ("term_offsets", 0, 2**40, "terms are malformed"),
    ],
)
def test_part_files_are_checked_without_shards(gpart, original, tmp_path, dataset, old, new, words):
    bare = shutil.copytree(original / "bare", tmp_path / "bare")
    set_first(bare, 1, dataset, old, new)
    assert words in refusal(gpart, bare)


def test_a_vertex_given_to_another_owner_is_caught(gpart, out):
    with h5py.File(out / "part-0000.h5", "r+") as a, h5py.File(out / "part-0001.h5", "r+") as b:
        ours, theirs = list(a["term_ids"][:]), list(b["term_ids"][:])
        term = min(set(a["subjects"][:][a["triple_flags"][:] == 1]) & set(theirs))
        a["term_flags"][ours.index(term)] = 0
        b["term_flags"][theirs.index(term)] = 1
    assert "the owner of its subject is part 1" in refusal(gpart, out)


def test_a_flipped_bit_never_crashes_or_changes_the_graph(gpart, out):
    path, pick = out / "part-0001.h5", random.Random(1).randrange
    sound = path.read_bytes()
    expected = gpart("export", out, "--format", "owners").stdout
    for _ in range(40):
        damaged = bytearray(sound)
        damaged[pick(len(sound))] ^= 1 << pick(8)
        path.write_bytes(damaged)
        result = gpart("verify", "-q", out, status=None)
        if result.returncode == 0:
            assert gpart("export", out, "--format", "owners").stdout == expected
        else:
            assert (result.returncode, result.stderr.count("\n")) == (1, 1), result.stderr
