#!/usr/bin/env python3
"""Run the examples on a file, a store, `oxigraph serve` and Virtuoso, and compare the answers.

usage: servers.py LSHC

LSHC needs the `rocksdb` feature. The servers are started on loopback, and stopped again.
"""

import http.client
import http.server
import json
import os
import socket
import ssl
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

TESTS = Path(__file__).resolve().parent.parent
EXAMPLES = TESTS.parent / "examples"
STUDENTS = 10_000

Command = Sequence[str | Path]


@dataclass
class Case:
    program: Path
    shapes: Path
    data: Path
    arguments: Sequence[str] = ()


@dataclass
class Server:
    url: str
    process: subprocess.Popen[bytes]


def output(command: Command) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def require(condition: bool, message: str) -> None:
    if not condition:
        sys.exit(f"failed: {message}")
    print(f"ok: {message}", flush=True)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def serving(command: Command, port: int, folder: Path) -> Iterator[subprocess.Popen[bytes]]:
    with (folder / f"{port}.log").open("w") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 120
        while process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        else:
            sys.exit(f"{command} did not start:\n{(folder / f'{port}.log').read_text()}")
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def oxigraph(store: Path) -> Iterator[Server]:
    """It serves the very folder that lshc wrote."""
    port = free_port()
    command: Command = ["oxigraph", "serve", "--location", store, "--bind", f"127.0.0.1:{port}"]
    with serving(command, port, store.parent) as process:
        yield Server(f"http://127.0.0.1:{port}/query", process)


@contextmanager
def virtuoso(folder: Path) -> Iterator[Callable[[Path], str]]:
    """Gives a function that loads a file as a graph of its own, and returns the URL for that."""
    sql, web = free_port(), free_port()
    (folder / "virtuoso.ini").write_text(
        "[Database]\nDatabaseFile = v.db\n[TempDatabase]\nDatabaseFile = temp.db\n"
        f"[Parameters]\nServerPort = 127.0.0.1:{sql}\nDisableUnixSocket = 1\nDirsAllowed = .\n"
        f"[HTTPServer]\nServerPort = 127.0.0.1:{web}\nServerThreads = 4\n"
        f"[SPARQL]\nResultSetMaxRows = {STUDENTS}\n"
    )

    def load(file: Path) -> str:
        graph = f"urn:graph:{file.stem}"
        statement = f"DB.DBA.TTLP(file_to_string_output('{file.name}'), '', '{graph}');"
        output(["isql-vt", f"127.0.0.1:{sql}", "dba", "dba", f"exec={statement}"])
        return f"http://127.0.0.1:{web}/sparql?default-graph-uri={graph}"

    with serving(["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"], web, folder):
        yield load


@contextmanager
def relay(url: str, on_request: Callable[[], None], tls: Path | None = None) -> Iterator[str]:
    """Passes requests on to a server, and gives the URL at which it takes them."""
    target = urlsplit(url)

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            body = self.rfile.read(int(self.headers["Content-Length"]))
            on_request()
            connection = http.client.HTTPConnection(target.netloc)
            try:
                connection.request("POST", self.path, body, dict(self.headers))
                response = connection.getresponse()
            except ConnectionError:
                return
            self.send_response(response.status)
            self.end_headers()
            self.wfile.write(response.read())

        def log_message(self, *_: object) -> None:
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(tls, tls.with_suffix(".key"))
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        scheme, netloc = "https" if tls else "http", f"127.0.0.1:{server.server_port}"
        try:
            yield target._replace(scheme=scheme, netloc=netloc).geturl()
        finally:
            server.shutdown()


def certificate(folder: Path) -> Path:
    file = folder / "loopback.pem"
    options = "-x509 -newkey rsa:2048 -nodes -subj /CN=loopback -addext subjectAltName=IP:127.0.0.1"
    options += " -addext basicConstraints=CA:false"
    files: Command = ["-out", file, "-keyout", file.with_suffix(".key")]
    subprocess.run(["openssl", "req", *options.split(), *files], check=True, capture_output=True)
    return file


def cases(folder: Path) -> dict[str, Case]:
    """The last has many students."""
    (folder / "students.nt").write_text(output([TESTS / "bench" / "generate.py", str(STUDENTS)]))
    (folder / "shapes.ttl").write_text((TESTS / "bench" / "shapes.ttl").read_text())
    header = 'prefix : <http://example.org/>\nimport shapes "shapes.ttl"\n'
    students = "let students = query { SELECT ?s WHERE { ?s a :Student } }\n"
    (folder / "names.lsh").write_text(
        f"{header}{students}let main = map (fun r -> r.s.name) students"
    )
    (folder / "friends.lsh").write_text(
        f"{header}let people = query {{ SELECT ?s WHERE {{ ?s a :Person }} }}\n"
        "let main = people |> map (fun r -> let s = r.s in {\n"
        "  name = s.name, knows = sort s?.(knows/name), namesakes = length s.name.(^name),\n"
        "  isFirst = query { ASK { $s :name ?n FILTER STRSTARTS(?n, 'A') } },\n"
        "  pays = query { ASK { $s :price 1.50 ; :paid true } } })"
    )
    (folder / "anonymous.ttl").write_text(
        'PREFIX : <http://example.org/> :ann a :Person ; :name "Ann" ; :knows _:x .\n'
        '_:x a :Person ; :name "X" ; :price 1.50 ; :paid true ;\n'
        '  :knows :ann, [ a :Person ; :name "X" ], :ben . :ben a :Person ; :name "Ben" .'
    )

    def example(name: str, program: str, data: str, *arguments: str) -> Case:
        files = (EXAMPLES / name / file for file in (program, "shapes.ttl", data))
        return Case(next(files), next(files), next(files), arguments)

    return {
        "paper": example("paper", "names.lsh", "university.ttl"),
        "catalog": example("catalog", "downloads.lsh", "catalog.ttl"),
        "sbom": example("sbom", "report.lsh", "sbom.ttl", "--product=:shop", "--today=2025-01-01"),
        "blanks": Case(folder / "friends.lsh", folder / "shapes.ttl", folder / "anonymous.ttl"),
        "students": Case(folder / "names.lsh", folder / "shapes.ttl", folder / "students.nt"),
    }


def require_same(given: object, expected: object, message: str) -> None:
    require(given == expected, message if given == expected else f"{message}: {given}, {expected}")


def answer(binary: Path, *options: str) -> object:
    """The order of a query's rows is the source's own."""
    result = json.loads(output([binary, "--format=json", *options]))
    return sorted(result, key=json.dumps) if isinstance(result, list) else result


def failure(binary: Path, url: str) -> str:
    result = subprocess.run(
        [binary, "--endpoint", url], capture_output=True, text=True, check=False
    )
    return result.stderr if result.returncode == 2 and not result.stdout else ""


def count_requests(binary: Path, name: str, url: str) -> None:
    requests: list[None] = []
    with relay(url, lambda: requests.append(None)) as counted:
        answer(binary, "--endpoint", counted)
    require(len(requests) < 50, f"{STUDENTS} names take {len(requests)} requests to {name}")


def try_tls(binary: Path, url: str, folder: Path) -> None:
    trusted = certificate(folder)
    with relay(url, lambda: None, trusted) as secure:
        require("certificate" in failure(binary, secure), "an unknown certificate is refused")
        os.environ["SSL_CERT_FILE"] = str(trusted)
        over_tls = answer(binary, "--endpoint", secure)
        del os.environ["SSL_CERT_FILE"]
    require(over_tls == answer(binary, "--endpoint", url), "TLS gives the same answer")


def stop_midway(binary: Path, server: Server) -> None:
    requests: list[None] = []

    def on_request() -> None:
        requests.append(None)
        if len(requests) == 8:
            server.process.kill()

    with relay(server.url, on_request) as url:
        require("the endpoint" in failure(binary, url), "a server that stops gives an error")


def main(lshc: Path, folder: Path) -> None:
    with ExitStack() as servers:
        load_virtuoso = servers.enter_context(virtuoso(folder))
        for name, case in cases(folder).items():
            binary, store, dump = (folder / f"{name}{end}" for end in ("", ".db", "-dump.nt"))
            database: Command = ["--store", store, "--shapes", case.shapes]
            output([lshc, "build", case.program, "-o", binary])
            output([lshc, "store", "load", *database, "--data", case.data])
            dump.write_text(output([lshc, "store", "dump", *database, "--format=ntriples"]))
            expected = answer(binary, f"--data={case.data}", *case.arguments)
            stored = answer(binary, f"--store={store}", *case.arguments)
            require_same(stored, expected, f"{name} gives the same from a store")
            server = servers.enter_context(oxigraph(store))
            urls = {"oxigraph": server.url, "Virtuoso": load_virtuoso(dump)}
            for kind, url in urls.items():
                remote = answer(binary, f"--endpoint={url}", *case.arguments)
                require_same(remote, expected, f"{name} gives the same from {kind}")

        for kind, url in urls.items():
            count_requests(binary, kind, url)
        (folder / "more.nt").write_text(output([TESTS / "bench/generate.py", str(STUDENTS + 1)]))
        truncated = failure(binary, load_virtuoso(folder / "more.nt"))
        require("truncates results" in truncated, "Virtuoso's limit on rows is noticed")
        try_tls(binary, server.url, folder)
        stop_midway(binary, server)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]).resolve(), Path(temporary))
