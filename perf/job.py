"""The whole job on LUBM-50, from plain N-Triples to shards, beside serdi's copy of the file."""

from collections.abc import Iterator

from perf.harness import Bench, print_table

METHODS = ["brgp", "mpc", "path", "shape", "schema"]


def rows(bench: Bench) -> Iterator[list[object]]:
    source = bench.text("lubm50")
    yardstick = bench.serdi_copy(source).seconds
    yield ["`serdi`'s copy", f"{yardstick:.2f}", "1", "", "", ""]
    for method in METHODS:
        usage, manifest = bench.jobs(source, "--algo", method)
        yield [
            f"`{method}`",
            f"{usage.seconds:.2f}",
            f"{usage.seconds / yardstick:.2f}",
            f"{usage.peak_bytes / 1e6:.0f}",
            f"{usage.peak_bytes / manifest['graph']['triples']:.1f}",
            f"{manifest['metrics']['replication']:.3f}",
        ]


def run(bench: Bench) -> None:
    header = ["Job", "Seconds", "÷ serdi", "Peak MB", "Bytes a triple", "Replication"]
    print_table("The whole job on lubm50, k = 8", header, rows(bench))
