"""Each folder includes only from those above it in the architecture's table."""

import graphlib
import os
import re

import pytest

# Where a layer may see only a part of one above it.
HIDDEN = {
    "cli": r"(?!cli/|include/)",
    "mpi": r"tools/",
    "partitioners": r"kernels/(cpu/(?!cpu\.h)|cuda/)",  # cpu.h only opens a device
}
# Headers from outside that only one folder may have.
CONFINED = {
    r"mpi\.h": "mpi/",
    r"cuda.*|cub/.*|cusparse\.h": "kernels/cuda/",
    r"hdf5\.h": "io/hdf5/",
}


@pytest.fixture(scope="module")
def layers(root):
    table = (root / "docs" / "architecture.md").read_text().split("## Layers")[1]
    rows = [re.findall(r"`([\w/]+/)`", row) for row in re.findall(r"^\| (`.*?) \|", table, re.M)]
    return {folder: index for index, row in enumerate(rows) for folder in row}


@pytest.fixture(scope="module")
def sources(root):
    texts = {
        str(path.relative_to(root)): path.read_text()
        for folder in root.iterdir()
        if folder.is_dir() and not re.match(r"\.|build|tests$|examples$", folder.name)
        for path in folder.rglob("*")
        if path.suffix in (".c", ".h", ".cu", ".cuh")
    }
    assert len(texts) > 100
    return texts


def included(text):
    return re.findall(r'^\s*#\s*include\s*["<](.*?)[">]', text, re.M)


def row_of(layers, path):
    """A file that no row holds comes after them all, so that nothing may include it."""
    folders = [folder for folder in layers if path.startswith(folder)]
    return layers[max(folders, key=len)] if folders else len(layers)


def resolve(root, path, name):
    """The file that is included, from the root, or None if it is from outside."""
    for folder in (os.path.dirname(path), "", "include"):
        if (root / folder / name).is_file():
            return os.path.normpath(os.path.join(folder, name))
    return None


def wrong_includes(root, layers, path, text):
    hidden = HIDDEN.get(path.split("/")[0], "$^")
    for name in included(text):
        target = resolve(root, path, name)
        if target is None:
            confined = any(
                re.fullmatch(h, name) and not path.startswith(CONFINED[h]) for h in CONFINED
            )
            if confined or (name == "jansson.h" and path.startswith(("host/", "kernels/"))):
                yield name
        elif row_of(layers, target) > row_of(layers, path) or re.match(hidden, target):
            yield name


def circle(root, sources):
    """Files that include each other, or None. A source and its header count as one."""
    order = graphlib.TopologicalSorter()
    for path, text in sources.items():
        targets = (resolve(root, path, name) for name in included(text))
        stem = os.path.splitext(path)[0]
        order.add(stem, *{os.path.splitext(target)[0] for target in targets if target} - {stem})
    try:
        order.prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def test_every_source_has_a_row_and_every_row_has_sources(layers, sources):
    assert [path for path in sources if row_of(layers, path) == len(layers)] == []
    assert [f for f in layers if not any(path.startswith(f) for path in sources)] == []


def test_no_include_goes_against_the_order(root, layers, sources):
    assert [
        f"{path} includes {wrong}"
        for path, text in sources.items()
        for wrong in wrong_includes(root, layers, path, text)
    ] == []


def test_no_files_of_the_reader_or_the_methods_include_each_other(root, sources):
    sources = {p: t for p, t in sources.items() if p.startswith(("io/rdf/", "partitioners/"))}
    assert circle(root, sources) is None
    planted = {"partitioners/run/run.c": '#include "partitioners/auto/auto.h"'}
    assert "partitioners/auto/auto" in circle(root, sources | planted)


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("host/model/a.c", "io/rdf/read.h"),
        ("host/model/a.c", "jansson.h"),
        ("host/containers/a.c", "host/model/graph.h"),
        ("io/rdf/source/a.c", "../../../query/query.h"),
        ("io/rdf/turtle/a.c", "io/rdf/read.h"),
        ("include/gpart/a.h", "host/model/graph.h"),
        ("cli/a.c", "api/call.h"),
        ("mpi/a.c", "tools/verify/verify.h"),
        ("partitioners/multilevel/a.c", "partitioners/balance/divide.h"),
        ("partitioners/a.c", "kernels/cpu/operations.h"),
        ("api/a.c", "mpi.h"),
        ("query/a.c", "tests/fuzz/fuzz.h"),
    ],
)
def test_the_check_finds_each_kind_of_wrong_include(root, layers, path, name):
    assert list(wrong_includes(root, layers, path, f'#include "{name}"\n')) == [name]
