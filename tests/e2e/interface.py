"""A build's public interface, as one fact a line.

`python tests/e2e/interface.py BUILD MODULE` prints the facts of a release, for tests/fixtures.
MODULE is the emulated CUDA module.
"""

import ctypes
import itertools
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from conftest import ROOT, Gpart
from ranks import Ranks

GRAPH = ROOT / "tests" / "fixtures" / "format-1" / "graph.nt"
STAR = "SELECT * { ?a ?p ?b . ?b ?q ?c . ?c ?r ?d }"
CHAIN = "PREFIX : <http://example.org/> SELECT * { ?a :p ?b . ?b :p ?c . ?c :p ?d . ?d :p ?e }"
ENDINGS = {
    "done": "verify parts",
    "help": "--help",
    "version": "--version",
    "absent input": "absent.nt -o new",
    "bad input": "bad.nt -o new",
    "bad query": "query parts -e SELECT",
    "failed check": "verify parts ring.nt",
    "no operand": "stage",
    "unknown option": "graph.nt --no-such-option",
    "bad value": "graph.nt -k 0",
    "existing output": "graph.nt -o parts",
    "absent device": "graph.nt -o new --device 999",
    "full disk": "generate lubm 1 -o /dev/full",
    "memory limit": "query parts star.rq --max-memory 1",
}
REPORTS = {
    "stage": "stage graph.nt -o graph.h5",
    "dry run": "graph.nt --dry-run",
    "verify": "verify parts graph.nt",
    "answer": "query parts star.rq",
    "ask": "query parts -e ASK{}",
    "plan": "query parts star.rq --explain",
    "counted plan": "query parts star.rq --explain -v",
    "devices": "devices",
    "selftest": "devices --selftest --device cpu",
    "compare": "compare graph.nt -k 2 --device cpu",
    "workload": "ring.nt -k 4 -a hash --workload queries --device cpu -o trails",
    "budget": "ring.nt -k 4 -a hash --workload queries --max-replication 1 --device cpu -o few",
}
METHODS = "brgp mpc mpc-exact path path-bm path-ax path-hash shape schema auto hash property random"


class Option(ctypes.Structure):
    _fields_ = [
        ("name", ctypes.c_char_p),
        ("short_name", ctypes.c_char),
        ("value_name", ctypes.c_char_p),
        ("default_value", ctypes.c_char_p),
    ]


def library_of(gpart):
    return gpart.path.with_name("libgpart.so.0")


def commands(gpart):
    listing = gpart("--help").stdout.split("\n\n")[1]
    return re.findall(r"^  (\w+) ", listing, re.M)


def entries(at, *arguments):
    return itertools.takewhile(bool, (at(*arguments, index) for index in itertools.count()))


def functions(gpart):
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", library_of(gpart)], text=True)
    return (line.split()[-1] for line in symbols.splitlines())


def flags(gpart):
    """What the program offers."""
    for command in commands(gpart):
        page = gpart(command, "--help").stdout
        for short, name in re.findall(r"^  (-\w,|   ) (--[\w-]+)", page, re.M):
            yield f"{command} {name}"
            if short.strip():
                yield f"{command} {name} is {short[:2]}"


def options(gpart):
    """What the library takes."""
    library = ctypes.CDLL(str(library_of(gpart)))
    option_at, choice_at = library.gpart_option_at, library.gpart_option_choice
    option_at.argtypes = [ctypes.c_char_p, ctypes.c_size_t]
    option_at.restype = ctypes.POINTER(Option)
    choice_at.argtypes = [ctypes.POINTER(Option), ctypes.c_size_t]
    choice_at.restype = ctypes.c_char_p
    for command in commands(gpart):
        for entry in entries(option_at, command.encode()):
            option = entry.contents
            name = f"{command} {option.name.decode()}"
            yield f"{name} {'takes a value' if option.value_name else 'is a switch'}"
            yield from (f"{name} takes {word.decode()}" for word in entries(choice_at, entry))
            if option.default_value:
                yield f"{name} defaults to {option.default_value.decode()}"


def prepare(gpart):
    ring = (f"<http://example.org/{v}>" for v in [*range(40), 0])
    (gpart.cwd / "queries").mkdir()
    for name, text in {
        "graph.nt": GRAPH.read_text(),
        "ring.nt": "".join(
            f"{s} <http://example.org/p> {o} .\n" for s, o in itertools.pairwise(ring)
        ),
        "bad.nt": "<a:s> <a:p> .\n",
        "star.rq": STAR,
        "queries/chain.rq": CHAIN,
    }.items():
        (gpart.cwd / name).write_text(text)
    gpart("graph.nt", "-k", 2, "--device", "cpu", "-o", "parts")


def statuses(gpart):
    prepare(gpart)
    for name, line in ENDINGS.items():
        yield f"{name}: {gpart(*line.split(), status=None).returncode}"


def paths(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from paths(inner, f"{path}[]")


def keys_of(gpart, reports, env=None):
    for name, line in reports.items():
        report = json.loads(gpart(*line.split(), "--json", env=env).stdout)
        yield from (f"{name}: {path}" for path in paths(report))


def keys(gpart):
    prepare(gpart)
    jobs = {m: f"graph.nt -k 2 --device cpu -a {m} -o {m}" for m in METHODS.split()}
    return keys_of(gpart, REPORTS | jobs)


def gpu_keys(gpart, emulated):
    prepare(gpart)
    return keys_of(gpart, {"devices": "devices", "job": "graph.nt -k 2 --device 0"}, emulated)


def rank_keys(gpart):
    prepare(gpart)
    reports = {"job": "graph.nt -k 2 -a hash --device cpu", "plan": REPORTS["counted plan"]}
    return keys_of(Ranks(gpart, 2), reports)


def record(build, module):
    surveys = {survey.__name__: survey for survey in (functions, flags, options, statuses, keys)}
    surveys["gpu_keys"] = lambda gpart: gpu_keys(gpart, {"GPART_CUDA_MODULE": module})
    surveys["rank_keys"] = rank_keys
    for kind, survey in surveys.items():
        with tempfile.TemporaryDirectory() as folder:
            for fact in sorted(set(survey(Gpart(build / "gpart", Path(folder))))):
                print(f"{kind}\t{fact}")


if __name__ == "__main__":
    record(*(Path(argument).resolve() for argument in sys.argv[1:]))
