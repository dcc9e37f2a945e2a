"""A PostgreSQL of the test's own on loopback, set up as WRDS's is, and a line to it that can be cut."""

import os
import select
import shutil
import socket
import socketserver
import subprocess
import tempfile
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg

HOST = "127.0.0.1"
_OWNER_PASSWORD = "of the test's own server"


def programs():
    """The folder of the server's programs, which Debian keeps off the path; None if they are absent."""
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True), shutil.which("initdb")]
    return Path(found[0]).resolve().parent if found[0] and shutil.which("openssl") else None


@contextmanager
def server():
    """Its port, and the owner's connection to the database wrds. It takes only TLS, with a password."""
    # PostgreSQL refuses to run as root, and no other user can enter pytest's folders.
    user = {"user": "nobody", "extra_groups": []} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory(prefix="dhng-postgres-") as name:
        folder = Path(name)
        data = Path(name, "data")

        def run(*words):
            done = subprocess.run(words, cwd=folder, capture_output=True, text=True, **user)
            assert done.returncode == 0, done.stderr + "".join(log.read_text() for log in folder.glob("log"))

        (folder / "password").write_text(_OWNER_PASSWORD)
        for path in (folder, folder / "password") if user else ():
            shutil.chown(path, "nobody")
        options = "--username owner --pwfile password --auth scram-sha-256 --no-sync --no-locale -E UTF8"
        run(programs() / "initdb", data, *options.split())
        options = "req -x509 -nodes -newkey rsa:2048 -subj /CN=localhost"
        run("openssl", *options.split(), "-keyout", data / "server.key", "-out", data / "server.crt")
        (data / "server.key").chmod(0o600)
        (data / "pg_hba.conf").write_text(f"hostssl all all {HOST}/32 scram-sha-256\n")
        with socket.create_server((HOST, 0)) as probe:
            port = probe.getsockname()[1]
        with (data / "postgresql.conf").open("a") as settings:
            settings.write(
                f"listen_addresses = '{HOST}'\nport = {port}\nunix_socket_directories = ''\nssl = on\n"
                "fsync = off\n"
            )
        run(programs() / "pg_ctl", "start", "--pgdata", data, "--log", "log")
        try:
            login = {"host": HOST, "port": port, "user": "owner", "password": _OWNER_PASSWORD}
            with psycopg.connect(dbname="postgres", autocommit=True, **login) as owner:
                owner.execute("CREATE DATABASE wrds")
            with psycopg.connect(dbname="wrds", autocommit=True, **login) as owner:
                yield port, owner
        finally:
            run(programs() / "pg_ctl", "stop", "--pgdata", data, "--mode", "immediate")


@contextmanager
def line_to(port):
    """A relay that counts its `connections`. Each of `cuts` ends one, once so many bytes came back."""

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            self.server.connections += 1
            left = self.server.cuts.pop(0) if self.server.cuts else float("inf")
            with socket.create_connection((HOST, port)) as far, suppress(OSError):
                while left > 0:
                    source = select.select([self.request, far], [], [])[0][0]
                    if not (chunk := source.recv(2**12)):
                        return
                    (self.request if source is far else far).sendall(chunk)
                    left -= len(chunk) * (source is far)

    with socketserver.ThreadingTCPServer((HOST, 0), Relay) as relay:
        relay.daemon_threads = True
        relay.port = relay.server_address[1]
        relay.connections = 0
        relay.cuts = []
        threading.Thread(target=relay.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield relay
        finally:
            relay.shutdown()
