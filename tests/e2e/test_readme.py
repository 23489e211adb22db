"""The README's and the manual's examples print what they show, and the links lead somewhere."""

import os
import re
import subprocess

import pytest

# These differ from run to run, and from machine to machine.
VARYING = re.compile(r"(Time|Peak memory|Device) .*")


@pytest.fixture(scope="module")
def readme(root):
    return (root / "README.md").read_text(encoding="utf-8")


def blocks(text, kind):
    return "".join(re.findall(rf"^```{kind}\n(.*?)^```", text, re.M | re.S))


def settled(output):
    return [VARYING.sub(r"\1", line).rstrip() for line in output.strip().splitlines()]


@pytest.fixture
def shell(root, gpart_bin, tmp_path):
    """Gives a command's output, in a stand-in for the checkout that has build/ on the PATH."""
    (tmp_path / "examples").symlink_to(root / "examples")
    (tmp_path / "build").mkdir()
    (tmp_path / "build" / "gpart").symlink_to(gpart_bin)
    path = f"{tmp_path / 'build'}:{os.environ['PATH']}"
    env = os.environ | {"PATH": path, "LC_ALL": "C.UTF-8", "OMP_WAIT_POLICY": "passive"}

    def output_of(command, **more):
        bash = ["bash", "-o", "pipefail", "-c", command]
        run = subprocess.run(
            bash, cwd=tmp_path, env=env | more, capture_output=True, encoding="utf-8"
        )
        assert run.returncode == 0, f"{command}: {run.stderr}"
        return run.stdout

    return output_of


def transcript(text):
    """Each command of the console blocks, with the output that is shown for it."""
    shown = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", blocks(text, "console"), re.M)
    assert shown
    return shown


@pytest.mark.parametrize("page", ["tutorial.md", "query.md", "workloads.md"])
def test_a_worked_example_prints_what_is_shown(page, root, shell, tmp_path):
    text = (root / "docs" / page).read_text(encoding="utf-8")
    for name, query in re.findall(r"as `(\w+\.rq)`:\n\n```sparql\n(.*?)^```", text, re.M | re.S):
        (tmp_path / name).write_text(query, encoding="utf-8")
    for command, expected in transcript(text):
        assert settled(shell(command)) == settled(expected), command


@pytest.mark.heavy
def test_each_command_prints_what_is_shown(readme, root, shell, emulated):
    """The emulator stands in for the GPU. `./dev` cannot run within itself, so CI must run it."""
    for command, expected in transcript(readme):
        assert f"show {command}\n" in (root / "dev").read_text()
        assert settled(shell(command, **emulated)) == settled(expected)
    for line in blocks(readme, "sh").splitlines():
        command = line.split("#")[0].strip()
        if command.startswith("./dev"):
            assert f"{command}\n" in (root / ".ci" / "run").read_text()
        else:
            shell(command, **emulated)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_every_page_is_listed(readme, root):
    pages = sorted((root / "docs").glob("*.md"))
    assert [page.name for page in pages if f"(docs/{page.name})" not in readme] == []
    for page in [*pages, root / "README.md", root / "CONTRIBUTING.md"]:
        for name, anchor in re.findall(
            r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")
        ):
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (
                page.name,
                name,
                anchor,
            )
