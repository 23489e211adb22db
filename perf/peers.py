"""Other SPARQL engines, each in a process of its own, so that a query can be given up."""

import http.client
import io
import multiprocessing
import socket
import subprocess
import time
import urllib.parse
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

import pyoxigraph

GRAPH = "urn:graph"

VIRTUOSO_SETTINGS = """\
[Database]
DatabaseFile = virtuoso.db
[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
DirsAllowed = {data}
NumberOfBuffers = 340000
MaxDirtyBuffers = 250000
MaxQueryMem = 2G
ThreadsPerQuery = {threads}
CheckpointInterval = 0
[HTTPServer]
ServerPort = 127.0.0.1:{http}
ServerThreads = 4
[SPARQL]
ResultSetMaxRows = 100000000
"""


@dataclass(frozen=True)
class Timing:
    """`rows` is None if the peer failed or ran out of time, and `seconds` is then the limit."""

    seconds: float
    rows: int | None


def count_rows(tsv: bytes) -> int:
    return tsv.count(b"\n") - 1


class Oxigraph:
    """The loaded store forks for each query, and the fork is killed if it takes too long."""

    def __init__(self, source: Path) -> None:
        self.store = pyoxigraph.Store()
        self.store.bulk_load(path=source, format=pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)

    def serve(self, text: str, repeats: int, results: Connection) -> None:
        for _ in range(repeats):
            out, start = io.BytesIO(), time.perf_counter()
            solutions = self.store.query(text)
            assert isinstance(solutions, pyoxigraph.QuerySolutions)
            solutions.serialize(out, pyoxigraph.QueryResultsFormat.TSV)
            results.send(Timing(time.perf_counter() - start, count_rows(out.getvalue())))

    def timings(self, text: str, repeats: int, limit: float) -> Iterator[Timing]:
        reader, writer = multiprocessing.Pipe(duplex=False)
        fork = multiprocessing.get_context("fork").Process(
            target=self.serve, args=(text, repeats, writer)
        )
        fork.start()
        try:
            for _ in range(repeats):
                yield reader.recv() if reader.poll(limit) else Timing(limit, None)
        finally:
            fork.kill()
            fork.join()


def free_ports() -> tuple[int, int]:
    with socket.socket() as one, socket.socket() as other:
        one.bind(("127.0.0.1", 0))
        other.bind(("127.0.0.1", 0))
        return one.getsockname()[1], other.getsockname()[1]


class Virtuoso:
    """A server on loopback with its database in `folder`, asked over HTTP."""

    def __init__(self, folder: Path, source: Path, threads: int) -> None:
        self.folder, self.source = folder, source
        self.sql, self.http = free_ports()
        self.server: subprocess.Popen[bytes] | None = None
        (folder / "virtuoso.ini").write_text(
            VIRTUOSO_SETTINGS.format(
                sql=self.sql, http=self.http, data=source.parent, threads=threads
            )
        )

    def start(self) -> None:
        log = self.folder / "messages"
        with log.open("wb") as out:
            command = ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]
            self.server = subprocess.Popen(command, cwd=self.folder, stdout=out, stderr=out)
        deadline = time.monotonic() + 120
        while b"Server online" not in log.read_bytes():
            if self.server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"Virtuoso did not start: {log.read_text()}")
            time.sleep(0.1)

    def stop(self) -> None:
        if self.server:
            self.server.kill()
            self.server.wait()
        self.server = None

    def load(self) -> None:
        script = (
            f"ld_add('{self.source}', '{GRAPH}'); rdf_loader_run(); checkpoint; "
            "select concat('state=', cast(ll_state as varchar), coalesce(ll_error, '.')) "
            "from DB.DBA.load_list;"
        )
        # A new database has this account.
        command = ["isql-vt", f"127.0.0.1:{self.sql}", "dba", "dba", f"exec={script}"]
        run = subprocess.run(command, capture_output=True, text=True, check=True)
        if "state=2." not in run.stdout:
            raise RuntimeError(f"Virtuoso did not load {self.source}: {run.stdout}{run.stderr}")

    def ask(self, text: str, limit: float) -> Timing:
        if not self.server:
            self.start()
        form = {"query": text, "default-graph-uri": GRAPH, "format": "text/tab-separated-values"}
        headers = {"Content-Type": "application/x-www-form-urlencoded"}
        connection = http.client.HTTPConnection("127.0.0.1", self.http, timeout=limit)
        start = time.perf_counter()
        try:
            connection.request("POST", "/sparql", urllib.parse.urlencode(form), headers)
            response = connection.getresponse()
            body = response.read()
        except (OSError, http.client.HTTPException):
            self.stop()  # or the abandoned query would slow down the next
            return Timing(limit, None)
        finally:
            connection.close()
        seconds = time.perf_counter() - start
        if response.status != 200:
            return Timing(limit, None)
        # Its TSV quotes every term and leaves line breaks inside the quotes.
        return Timing(seconds, count_rows(b"".join(body.split(b'"')[::2])))

    def timings(self, text: str, repeats: int, limit: float) -> Iterator[Timing]:
        return (self.ask(text, limit) for _ in range(repeats))


@contextmanager
def running(server: Virtuoso) -> Iterator[Virtuoso]:
    try:
        server.start()
        yield server
    finally:
        server.stop()
