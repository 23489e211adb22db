"""All that release 0.1.0 offered is still there. Its fixtures are never edited."""

import re
import subprocess

import interface
import pytest
from conftest import ROOT, Gpart

pytestmark = pytest.mark.heavy  # a sanitized library loads only into sanitized programs

RELEASE = ROOT / "tests" / "fixtures" / "release-0.1.0"


def assert_kept(kind, facts):
    rows = (line.split("\t") for line in (RELEASE / "interface.tsv").read_text().splitlines())
    released = {fact for its_kind, fact in rows if its_kind == kind}
    assert released
    assert sorted(released - set(facts)) == []


@pytest.mark.parametrize("kind", ["functions", "flags", "options", "statuses", "keys"])
def test_nothing_is_lost(gpart, kind):
    assert_kept(kind, getattr(interface, kind)(gpart))


def test_no_key_about_a_gpu_is_lost(gpart, emulated):
    assert_kept("gpu_keys", interface.gpu_keys(gpart, emulated))


@pytest.mark.ranks
def test_no_key_about_ranks_is_lost(gpart):
    assert_kept("rank_keys", interface.rank_keys(gpart))


def test_the_functions_keep_their_types(tmp_path):
    """C refuses a second declaration of another type."""
    declarations = re.findall(r"^GPART_API [^;]*;", (RELEASE / "gpart/gpart.h").read_text(), re.M)
    assert len(declarations) == (RELEASE / "interface.tsv").read_text().count("functions\t")
    source = tmp_path / "again.c"
    source.write_text("\n".join(["#include <gpart/gpart.h>", *declarations, ""]))
    subprocess.run(["cc", "-Werror", "-fsyntax-only", f"-I{ROOT}/include", source], check=True)


@pytest.mark.parametrize("headers", [RELEASE, ROOT / "include"], ids=["released", "current"])
def test_the_released_example_builds_and_runs(gpart, headers):
    """With the released header, it stands for a program that was not compiled again."""
    library, program = interface.library_of(gpart), gpart.cwd / "owners"
    flags = ["-Wall", "-Werror", f"-I{headers}", f"-Wl,-rpath,{library.parent}"]
    subprocess.run(["cc", *flags, RELEASE / "owners.c", library, "-o", program], check=True)
    # Four pairs in four parts: nothing need be cut, and each pair has a part to itself.
    pairs = [(f"<a:s{i}>", f"<a:o{i}>") for i in range(4)]
    (gpart.cwd / "pairs.nt").write_text("".join(f"{s} <a:p> {o} .\n" for s, o in pairs))
    example = Gpart(program, gpart.cwd)
    run = example("pairs.nt", "out", "SELECT ?o { <a:s2> ?p ?o }")
    cut, *lines, variable, answer = run.stdout.splitlines()
    owners = dict(line.split("\t") for line in lines)
    assert (cut, variable, answer) == ("edge cut: 0", "?o", "<a:o2>")
    assert sorted(owners[s] + owners[o] for s, o in pairs) == ["00", "11", "22", "33"]
    assert "partition..." in run.stderr
    assert "absent.nt" in example("absent.nt", "other", "ASK {}", status=1).stderr
