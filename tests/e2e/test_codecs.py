"""Compressed input as a user meets it. `tests/unit/test_decoders.c` has the finer cases."""

import bz2
import gzip
import io
import lzma
import random
import tarfile

import pytest

NUMBERS = random.Random(1)
TEXT = b"".join(b'<x:%d> <x:p> "%x" .\n' % (i, NUMBERS.getrandbits(128)) for i in range(40_000))


def stage(gpart, data, threads, **more):
    (gpart.cwd / "data").write_bytes(data)
    return gpart("stage", "data", "-j", threads, "-o", "out.h5", "--force", **more)


def staged(gpart, data, threads, **more):
    stage(gpart, data, threads, **more)
    return (gpart.cwd / "out.h5").read_bytes()


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


def test_zlib_stands_in_if_isal_cannot_be_loaded(gpart):
    (gpart.cwd / "libisal.so.2").write_text("no library")
    env = {"LD_LIBRARY_PATH": gpart.cwd}
    data = b"".join(gzip.compress(TEXT[at : at + 99_999]) for at in range(0, len(TEXT), 99_999))
    assert staged(gpart, data, 3, env=env) == staged(gpart, TEXT, 1)
    assert "truncated" in stage(gpart, data[:-1], 3, env=env, status=1).stderr
    assert "damaged" in stage(gpart, flipped(data, len(data) - 6), 3, env=env, status=1).stderr


def test_a_gzip_header_may_be_longer_than_what_is_read_at_once(gpart):
    data = gzip.compress(TEXT)
    named = data[:3] + b"\x08" + data[4:10] + b"n" * 300_000 + b"\0" + data[10:]
    assert gzip.decompress(named) == TEXT
    assert staged(gpart, named, 3) == staged(gpart, TEXT, 1)


@pytest.mark.parametrize("codec", [bz2, gzip, lzma])
def test_a_damaged_member_of_a_cut_archive_gives_one_error_at_any_thread_count(gpart, codec):
    data = codec.compress(TEXT[:1_000_000]) + codec.compress(TEXT[1_000_000:])
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        entry = tarfile.TarInfo("member")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(flipped(data, len(data) * 6 // 10)))
    cut = out.getvalue()[: len(data) * 19 // 20]
    errors = {stage(gpart, cut, threads, status=1).stderr for threads in (1, 2, 17)}
    assert len(errors) == 1 and "data/member" in errors.pop()
