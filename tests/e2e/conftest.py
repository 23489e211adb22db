"""Fixtures for the tests that run the gpart program."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("GPART_SHARED", ROOT.parent / "shared")).resolve()


class Gpart:
    """Runs gpart in a folder: `gpart("-k", 4, path, status=0, input=..., env={...})`.

    The exit status is checked, unless `status` is None. Output is text, unless `input` is bytes
    or `text` is false. `env` adds to the environment. The rest goes to `subprocess.run`.
    """

    def __init__(self, path, cwd):
        self.path = path
        self.cwd = cwd

    def __call__(self, *arguments, status=0, env=None, **more):
        if more.get("text", not isinstance(more.get("input"), bytes)):
            more.setdefault("encoding", "utf-8")
        if "input" not in more:
            more.setdefault("stdin", subprocess.DEVNULL)
        more.setdefault("timeout", 300)
        result = subprocess.run(check=False, **self._call(arguments, env, more))
        if status is not None:
            assert result.returncode == status, result.stderr
        return result

    def start(self, *arguments, env=None, **more):
        """As a call, but returns the running `subprocess.Popen`."""
        return subprocess.Popen(**self._call(arguments, env, more))

    def _call(self, arguments, env, more):
        # Tests run side by side, so idle threads must not spin. A sanitizer's report must not
        # pass for exit status 1.
        base = {
            "OMP_WAIT_POLICY": "passive",
            "ASAN_OPTIONS": "exitcode=99",
            "LSAN_OPTIONS": f"suppressions={ROOT}/tests/e2e/leaks.supp:print_suppressions=0",
            "UBSAN_OPTIONS": "exitcode=99:print_stacktrace=1",
            # OpenMP's runtime is not instrumented; its Archer tool reports how it synchronises.
            "TSAN_OPTIONS": "exitcode=99:halt_on_error=1:ignore_noninstrumented_modules=1",
        }
        return {
            "args": [str(self.path), *map(str, arguments)],
            "cwd": self.cwd,
            "env": base | dict(os.environ) | {k: str(v) for k, v in (env or {}).items()},
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
        } | more


@pytest.fixture(scope="session")
def root():
    """The checkout."""
    return ROOT


@pytest.fixture(scope="session")
def gpart_bin():
    """The program under test: GPART_BIN, or build/gpart."""
    path = Path(os.environ.get("GPART_BIN", ROOT / "build" / "gpart")).resolve()
    assert path.is_file(), f"{path} is missing: run ./dev build"
    return path


@pytest.fixture
def gpart(gpart_bin, tmp_path):
    """Runs gpart in the test's own folder."""
    return Gpart(gpart_bin, tmp_path)


@pytest.fixture(scope="session")
def session_gpart(gpart_bin, tmp_path_factory):
    """As `gpart`, for fixtures that several tests share."""
    return Gpart(gpart_bin, tmp_path_factory.mktemp("session"))


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data: GPART_SHARED, or ../shared. Skips the test if it is absent."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the outside data is absent; GPART_SHARED names its folder")
    return SHARED


@pytest.fixture(scope="session")
def w3c():
    """The W3C suites. Without them the test is skipped, or fails if GPART_REQUIRE_SUITES is set."""
    path = SHARED / "w3c"
    if not path.is_dir():
        stop = pytest.fail if os.environ.get("GPART_REQUIRE_SUITES") else pytest.skip
        stop(f"the W3C suites are not in {path}; ./dev suites fetches them")
    return path


@pytest.fixture(scope="session")
def emulated(gpart_bin):
    """The `env` under which `--device 0` is the CUDA module's source on the emulator."""
    module = gpart_bin.parent / "tests" / "libgpart-cuda-emulated.so"
    assert module.is_file(), f"{module} is missing: run ./dev test"
    return {"GPART_CUDA_MODULE": str(module), "GPART_DEVICE_LEVELS": "all"}


@pytest.fixture
def faults(gpart_bin):
    """The `env` for some of the faults of tests/shim/faults.c."""
    shim = gpart_bin.parent / "tests" / "libgpart-faults.so"
    assert shim.is_file(), f"{shim} is missing: run ./dev test"
    base = {"LD_PRELOAD": shim, "ASAN_OPTIONS": "exitcode=99:verify_asan_link_order=0"}
    return lambda **settings: base | {f"FAULT_{k.upper()}": int(v) for k, v in settings.items()}


@pytest.fixture(scope="session")
def features(session_gpart):
    """The optional parts that this build has, such as "metis"."""
    rows = (line.split() for line in session_gpart("--version").stdout.splitlines()[1:])
    return {name for name, found, *_ in rows if found == "yes"}
