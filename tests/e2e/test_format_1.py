"""Files of format 1, which every version must open, and what damage to them gives.

Never write tests/fixtures/format-1 again: a later format gets a folder of its own.
"""

import json
import shutil

import pytest

QUERY = ("-e", "SELECT ?o { <x:5> <x:p>/<x:p> ?o }", "--format", "csv")
READERS = [("verify", "brgp"), ("export", "brgp", "--format", "owners"), ("query", "brgp", *QUERY)]


@pytest.fixture(autouse=True)
def fixtures(root, tmp_path):
    shutil.copytree(root / "tests" / "fixtures" / "format-1", tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize("folder", ["brgp", "schema"])
def test_a_folder_of_format_1_verifies_and_answers(gpart, folder):
    gpart("verify", folder, "graph.nt")
    gpart("verify", folder, "graph.h5")
    assert gpart("query", folder, *QUERY).stdout.split() == ["o", "x:1"]


def test_a_staged_file_of_format_1_is_partitioned(gpart):
    gpart("graph.h5", "-k", 2, "-o", "out")
    gpart("verify", "out", "graph.nt")


def refused(gpart, *command):
    message = gpart(*command, "-q", status=1).stderr
    assert message.startswith("gpart: error: "), message
    assert message.count("\n") == 1, message
    return message


DAMAGE = {
    "empty": lambda data: b"",
    # Into the arrays: a part file's tail is HDF5's metadata, which exports and queries do not use.
    "truncated": lambda data: data[: len(data) // 4],
    "foreign": lambda data: b'{"name": "something else"}' + b" " * len(data),
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("pattern", ["manifest.json", "part-*.h5"])
def test_a_damaged_folder_gives_one_message_in_every_command(gpart, pattern, damage):
    for path in (gpart.cwd / "brgp").glob(pattern):
        path.write_bytes(DAMAGE[damage](path.read_bytes()))
    for command in READERS:
        assert "brgp" in refused(gpart, *command)


def test_a_newer_manifest_is_named_as_such(gpart):
    path = gpart.cwd / "brgp" / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format_version": 99}))
    for command in READERS:
        assert "newer" in refused(gpart, *command)


def test_a_truncated_staged_file_gives_one_message_in_every_command(gpart):
    path = gpart.cwd / "graph.h5"
    path.write_bytes(DAMAGE["truncated"](path.read_bytes()))
    for before in [(), ("--dry-run",), ("verify", "brgp"), ("export", "--format", "metis")]:
        assert "graph.h5" in refused(gpart, *before, "graph.h5")
