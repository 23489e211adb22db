"""The index that queries keep in an output folder."""

import fcntl
import os
import resource
import shutil

import h5py
import pytest

QUERY = "SELECT ?s { ?s <x:p> <x:o1> }"
EXPECTED = sorted(f"<x:s{i}>" for i in range(1, 300, 3))


def partition(gpart, subject="s", *more):
    text = "".join(f"<x:{subject}{i}> <x:p> <x:o{i % 3}> .\n" for i in range(300))
    (gpart.cwd / "in.nt").write_text(text)
    gpart("in.nt", "-a", "hash", "-k", 3, "-o", "out", "--device", "cpu", *more)
    return gpart.cwd / "out"


def rows(output):
    return sorted(output.splitlines()[1:])


def ask(gpart, folder, **more):
    result = gpart("query", folder, "-e", QUERY, **more)
    assert rows(result.stdout) == EXPECTED
    return result


def identity(folder):
    info = (folder / "index.bin").stat()
    return info.st_ino, info.st_mtime_ns


def drafts(folder):
    return [name for name in os.listdir(folder) if name.startswith(".")]


@pytest.fixture
def folder(gpart):
    return partition(gpart)


def test_the_index_is_kept_through_a_move_and_a_copy(gpart, folder):
    ask(gpart, folder)
    moved = folder.rename(gpart.cwd / "moved")
    for place in moved, shutil.copytree(moved, gpart.cwd / "copy"):
        before = identity(place)
        ask(gpart, place)
        assert identity(place) == before


def test_verify_and_force_accept_the_index_and_its_drafts(gpart, folder):
    ask(gpart, folder)
    (folder / ".index-draft-0123456789abcdef").write_text("left")
    gpart("verify", folder)
    partition(gpart, "s", "--force")
    assert not (folder / "index.bin").exists()
    (folder / "index-notes.bin").write_text("the user's")
    gpart("in.nt", "-o", "out", "--force", status=2)


def test_the_index_of_other_data_is_rebuilt(gpart):
    folder = partition(gpart, "t")
    gpart("query", folder, "-e", QUERY)
    stale = (folder / "index.bin").read_bytes()
    partition(gpart, "s", "--force")
    (folder / "index.bin").write_bytes(stale)
    ask(gpart, folder)
    assert (folder / "index.bin").read_bytes() != stale


DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[:-8],
    "another version": lambda data: data[:8] + b"\xff" + data[9:],
    "header": lambda data: data[:76] + b"\x01" + data[77:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_broken_index_is_rebuilt(gpart, folder, damage):
    ask(gpart, folder)
    index = folder / "index.bin"
    broken = DAMAGE[damage](index.read_bytes())
    index.write_bytes(broken)
    ask(gpart, folder)
    assert index.read_bytes() != broken


def test_a_part_that_changes_is_checked_again(gpart, folder):
    ask(gpart, folder)
    with h5py.File(folder / "part-0001.h5") as part:
        offset = part["objects"].id.get_offset()
    with open(folder / "part-0001.h5", "r+b") as part:
        part.seek(offset)
        part.write(b"\xf0\xff\xff\xff")
    result = gpart("query", folder, "-e", QUERY, status=1)
    assert "part-0001.h5 is damaged" in result.stderr
    assert not drafts(folder)


def test_a_link_is_replaced_and_not_followed(gpart, folder):
    outside = gpart.cwd / "outside"
    outside.write_text("kept")
    (folder / "index.bin").symlink_to(outside)
    ask(gpart, folder)
    assert outside.read_text() == "kept"
    assert not (folder / "index.bin").is_symlink()


def test_an_index_that_does_not_fit_is_built_in_memory(gpart, folder):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    before = sorted(os.listdir(folder))
    assert "in memory" in ask(gpart, folder, preexec_fn=limit).stderr
    assert sorted(os.listdir(folder)) == before


@pytest.mark.skipif(os.geteuid() == 0, reason="root can write to any folder")
def test_a_read_only_folder_is_indexed_in_memory(gpart, folder):
    folder.chmod(0o555)
    try:
        assert "in memory" in ask(gpart, folder).stderr
    finally:
        folder.chmod(0o755)


def test_only_abandoned_drafts_are_removed(gpart, folder):
    (folder / ".index-draft-000000000000000a").write_text("abandoned")
    with open(folder / ".index-draft-000000000000000b", "w") as live:
        fcntl.flock(live, fcntl.LOCK_EX)
        ask(gpart, folder)
    assert drafts(folder) == [".index-draft-000000000000000b"]


def test_first_queries_may_run_at_once(gpart, folder):
    for process in [gpart.start("query", folder, "-e", QUERY, text=True) for _ in range(6)]:
        output, errors = process.communicate()
        assert (process.returncode, errors, rows(output)) == (0, "", EXPECTED)
    assert (folder / "index.bin").is_file()
    assert not drafts(folder)


def test_more_parts_than_file_descriptors(gpart):
    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))

    ask(gpart, partition(gpart, "s", "-k", 200), preexec_fn=limit)
