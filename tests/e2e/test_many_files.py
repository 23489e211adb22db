"""Files and zip members are read side by side, with the result of reading them in turn."""

import bz2
import gzip
import io
import json
import lzma
import random
import struct
import tarfile
import zipfile

import pytest
from ranks import Ranks

THREADS = (1, 2, 17)
BAD = "<x:s> <x:p> <x:a b> .\n"
NOTE = "--shared-blank-nodes"


def lines(seed, count, blank=""):
    """Triples that share terms with those of other seeds, and hardly compress."""
    draw = random.Random(seed)
    return "".join(
        f'<x:{draw.randrange(500)}> <p:{draw.randrange(9)}> "{draw.getrandbits(128):x}" .\n'
        f"_:{blank}b{draw.randrange(5)} <p:to> <x:{draw.randrange(5000)}> .\n"
        for _ in range(count)
    )


class Pipe(io.BytesIO):
    """A zip that is written to it has each member's size after its data."""

    def seek(self, *_):
        raise OSError


def zipped(members, method=zipfile.ZIP_DEFLATED, into=io.BytesIO):
    out = into()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return out.getvalue()


def tarred(members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w:gz", format=tarfile.PAX_FORMAT) as archive:
        for name, text in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(text.encode())
            archive.addfile(info, io.BytesIO(text.encode()))
    return out.getvalue()


def write(gpart, files):
    for name, data in files.items():
        path = gpart.cwd / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(data.encode() if isinstance(data, str) else data)


def stage(gpart, *arguments, status=0):
    """The staged bytes and the messages, which must be the same at every number of threads."""
    results = set()
    for threads in THREADS:
        run = gpart("stage", *arguments, "-j", threads, "-o", "g.h5", "--force", status=status)
        results.add((b"" if status else (gpart.cwd / "g.h5").read_bytes(), run.stderr))
    assert len(results) == 1, [messages for _, messages in results]
    return results.pop()


def shard(gpart, *arguments):
    """The lines of the whole graph, and the messages."""
    options = ["-k", 1, "-a", "hash", "--device", "cpu", "-o", "out", "--force", "--json"]
    run = gpart(*arguments, *options)
    [part] = json.loads(run.stdout)["parts"]
    return (gpart.cwd / "out" / part["file"]).read_text().splitlines(), run.stderr


def joined(texts):
    """One file that has the terms of these in the same order, and keeps their blank nodes apart."""
    return "".join(text.replace("_:", f"_:f{i}_") for i, text in enumerate(texts))


def test_files_of_every_kind_and_size_give_the_graph_of_their_texts_in_order(gpart):
    sizes = [3, 900, 0, 40, 9000, 1, 700, 700, 700, 5, 5, 30, 2500, 2]
    texts = [lines(seed, size) for seed, size in enumerate(sizes)]
    texts[9] += "<x:1> <p:1> <x:2> <x:graph> .\n"
    data = [text.encode() for text in texts]
    inner = zipped({"a.nt": texts[7], "b.nt": texts[8]})
    files = {
        "in/00.nt": texts[0],
        "in/01.nt.gz": gzip.compress(data[1]),
        "in/02.nt": texts[2],
        "in/03.tar.gz": tarred({"a.nt": texts[3], "b.nt": texts[4], "c.nt": texts[5]}),
        "in/04.zip": zipped({"a.nt": texts[6], "README": "", "b.zip": inner, "c.nq": texts[9]}),
        "in/05.nt.bz2": bz2.compress(data[10]),
        "06.nt.xz": lzma.compress(data[11]),
        "07.nt": texts[12],
        "08.nt": texts[13],
    }
    write(gpart, files | {"whole.nq": joined(texts)})
    stage(gpart, "in", "06.nt.xz", "07.nt", "08.nt")
    expected = [line.replace("_:f0_", "_:") for line in shard(gpart, "whole.nq")[0]]
    assert set(expected) == set(joined(texts).splitlines())
    assert shard(gpart, "g.h5")[0] == expected


def test_more_tiny_files_than_a_window_holds(gpart):
    texts = [f"_:b <p:{i % 7}> <x:{i * i % 1000}> .\n" for i in range(4200)]
    write(gpart, {f"in/{i:04}.nt": text for i, text in enumerate(texts)})
    stage(gpart, "in")
    assert set(shard(gpart, "g.h5")[0]) == set(joined(texts).splitlines())


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("form", ["usual", "sizes after", "zip64"])
def test_a_zip_gives_what_its_members_give_as_files(gpart, monkeypatch, method, form):
    if form == "zip64":
        monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 100)
    members = {f"in/{i:02}.nt": lines(i, 2000 if i % 5 == 0 else 20) for i in range(22)}
    archive = zipped({"in/": ""} | members, method, Pipe if form == "sizes after" else io.BytesIO)
    write(gpart, members | {"all.zip": archive})
    assert stage(gpart, "all.zip") == stage(gpart, "in")


def test_damage_anywhere_in_a_zip_is_an_error(gpart):
    whole = zipped({f"{i}.nt": lines(i, 2000) for i in range(5)})
    third = zipfile.ZipFile(io.BytesIO(whole)).infolist()[2].header_offset
    checksum = third + 14
    flipped = whole[:checksum] + bytes([whole[checksum] ^ 1]) + whole[checksum + 1 :]
    for damaged in (flipped, whole[:third], whole[: third + 999], whole[:-5]):
        write(gpart, {"all.zip": damaged})
        assert "truncated or damaged" in stage(gpart, "all.zip", status=1)[1]


def test_a_wrong_offset_in_the_directory_of_a_zip_loses_nothing(gpart):
    whole = zipped({f"{i}.nt": lines(i, 2000) for i in range(5)})
    at = whole.rindex(b"PK\x01\x02") + 42
    write(gpart, {"all.zip": whole})
    expected = stage(gpart, "all.zip")
    for offset in (0, 70_000, 0xFFFFFFFF):
        write(gpart, {"all.zip": whole[:at] + struct.pack("<I", offset) + whole[at + 4 :]})
        assert stage(gpart, "all.zip") == expected


def test_warnings_and_skipped_text_come_in_input_order(gpart):
    relative = "<s> <x:p> <x:o> .\n"
    files = {
        "in/0.nt": lines(0, 3000) + BAD,
        "in/1.md": "",
        "in/2.nt": lines(2, 3000) + relative,
        "in/3.zip": zipped({"LICENSE": "", "a.nt": relative + BAD}),
        "in/4.nt": relative,
        "in/5.png": "",
    }
    write(gpart, files)
    warnings = stage(gpart, "in", "--skip-invalid")[1].splitlines()
    places = ["in/1.md ", "in/2.nt:6001: a relative IRI", "in/3.zip/LICENSE ", "in/5.png "]
    assert all(place in warning for place, warning in zip(places, warnings[:4], strict=True))
    assert sum("relative IRI" in warning for warning in warnings) == 1
    shard(gpart, "g.h5")
    kept = (gpart.cwd / "out/skipped.txt").read_text().splitlines()
    assert [line.split(": ")[0] for line in kept[::2]] == ["# in/0.nt:6001", "# in/3.zip/a.nt:2"]


def test_the_first_error_in_input_order_wins_and_nothing_after_it_is_reported(gpart):
    good = lines(1, 2)
    write(gpart, {"in/0.nt": lines(0, 4000) + BAD, "in/1.md": "", "in/2.nt": good + BAD})
    write(gpart, {"in/3.nt": lines(3, 4000)})
    (gpart.cwd / "in/4.nt").symlink_to("nowhere")
    [message] = stage(gpart, "in", status=1)[1].splitlines()
    assert "in/0.nt:8001:" in message
    write(gpart, {"in/0.nt": good, "in/2.nt": good})
    warning, message = stage(gpart, "in", status=1)[1].splitlines()
    assert "in/1.md is not read" in warning and "cannot open in/4.nt" in message


def test_only_the_listed_names_are_left_out(gpart):
    left = ["a.MD", "a.nt.sha256sum", "Licence.txt", "sha384sums", "Thumbs.db", ".a", "__MACOSX"]
    read = ["a.mdx", "md", "README.nt", "READMEs", "SHASUMS", "sha1.txt", "..a", "__MACOSX2"]
    write(gpart, {f"in/{name}": f'<x:s> <x:p> "{name}" .\n' for name in left + read})
    assert sorted(line.split('"')[1] for line in shard(gpart, "in")[0]) == sorted(read)


def test_a_named_archive_without_documents_is_an_error_among_other_files(gpart):
    write(gpart, {"a.nt": lines(0, 2), "b.zip": zipped({"README": ""}), "c.nt": lines(1, 2)})
    assert "b.zip holds no file to read" in stage(gpart, "a.nt", "b.zip", "c.nt", status=1)[1]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_members_keep_their_accented_names_in_any_locale(gpart, monkeypatch, pack):
    monkeypatch.setenv("LC_ALL", "C")
    triple = "<> <x:p> <x:o> .\n"
    write(gpart, {"all": pack({"é/été.ttl": triple, "é/à.ttl": triple, "é/lisez-moi.md": "Non"})})
    found, messages = shard(gpart, "all")
    folder = f"{gpart.cwd.as_uri()}/all/%C3%A9"
    assert found == [f"<{folder}/{n}.ttl> <x:p> <x:o> ." for n in ("%C3%A9t%C3%A9", "%C3%A0")]
    assert "all/é/lisez-moi.md is not read" in messages


def test_a_name_that_cannot_be_decoded_is_an_error(gpart):
    write(
        gpart, {"all.zip": zipped({"é.nt": lines(0, 1)}).replace("é.nt".encode(), b"\xff\xff.nt")}
    )
    assert "the name of a member" in stage(gpart, "all.zip", status=1)[1]


@pytest.fixture(params=["alone", pytest.param("on ranks", marks=pytest.mark.ranks)])
def either(request, gpart):
    return gpart if request.param == "alone" else Ranks(gpart, 3)


def test_the_pieces_of_a_dump_can_share_their_labelled_blank_nodes(gpart, either):
    filler = lines(0, 50, "other")
    write(gpart, {"in/0.ttl": "<x:a> <x:p> _:b, [] .\n", "in/1.nt": filler})
    write(gpart, {"in/2.ttl": "_:b <x:q> [] .\n"})
    apart, messages = shard(either, "in")
    assert {"<x:a> <x:p> _:f0_b .", "_:f2_b <x:q> _:f2-1 ."} < set(apart)
    assert messages.count(NOTE) == 1
    shared, messages = shard(either, "in", NOTE)
    assert set(shared) - set(filler.replace("_:", "_:f0_").splitlines()) == {
        "<x:a> <x:p> _:f0_b .",
        "<x:a> <x:p> _:f0-1 .",
        "_:f0_b <x:q> _:f2-1 .",
    }
    assert NOTE not in messages
    gpart("verify", "out", "in", NOTE)
    gpart("verify", "out", "in", status=1)


def test_labels_that_are_each_in_one_file_need_no_note(gpart, either):
    write(gpart, {f"in/{i}.ttl": lines(i, 99, f"n{i}") + "[] <x:p> 1 .\n" for i in range(2)})
    assert NOTE not in shard(either, "in")[1]


def test_compare_takes_shared_blank_nodes(gpart):
    write(gpart, {"in/0.nt": lines(0, 20), "in/1.nt": lines(1, 20)})
    options = ["compare", "in", "-k", 2, "--device", "cpu"]
    assert NOTE in gpart(*options).stderr
    assert NOTE not in gpart(*options, NOTE).stderr


@pytest.mark.parametrize("name", ["1.nt", "1.zip"])
def test_a_file_of_which_nothing_is_read_is_an_error_even_when_skipping(gpart, either, name):
    def run(text, status):
        middle = zipped({"a.nt": lines(1, 1), "b.nt": text}) if name == "1.zip" else text
        write(gpart, {"in/0.nt": lines(0, 2), f"in/{name}": middle, "in/2.nt": "# empty\n"})
        options = ["--syntax", "nt", "--skip-invalid", "-a", "hash", "--device", "cpu", "--json"]
        return either("in", *options, status=status)

    message = run("# a comment\n" + BAD * 300, 1).stderr
    assert ".nt:2: a space in an IRI" in message and "no statement of this file" in message
    kept_last = run(BAD * 300 + lines(2, 1), 0)
    assert json.loads(kept_last.stdout)["graph"]["skipped"] == 300
