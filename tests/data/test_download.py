"""Every request goes to a server of the test's own, on loopback."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from dhng.cli.main import main
from dhng.data import download as module
from dhng.data.download import Source, download
from dhng.errors import InputError

RATES = b"observation_date,DTB3\n2020-01-02,1.25\n2020-01-03,1.26\n"


@pytest.fixture
def server(monkeypatch):
    """Gives its `replies` in turn: a body, a status, "cut" or "silent"."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    done = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.paths.append(self.path)
            reply = self.server.replies.pop(0)
            if reply == "silent":
                done.wait(10)
                return
            body = reply if isinstance(reply, bytes) else RATES
            self.send_response(reply if isinstance(reply, int) else 200)
            self.send_header("Content-Length", str(len(body) + 100 * (reply == "cut")))
            self.end_headers()
            with suppress(OSError):
                self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.paths, running.url = [], f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        done.set()
        running.shutdown()


def fetch(server, folder, *replies, timeout=5):
    server.replies = list(replies)
    source = Source("DTB3.csv", "rate_percent", server.url)
    return download(source, folder, timeout=timeout, retries=len(replies) - 1, pause=0)


def test_passing_faults_are_tried_again(server, tmp_path):
    assert fetch(server, tmp_path, 503, "cut", 429, RATES).read_bytes() == RATES
    assert len(server.paths) == 4


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (404, "answered 404"),
        (503, "answered 503.*try 1 of 1"),
        ("cut", "was cut"),
        ("silent", "no answer within"),
        (b"<!DOCTYPE html><html><body>Access denied</body></html>", "nothing was saved"),
        (b'{"error": "too many requests"}', "nothing was saved"),
        (b"", "nothing was saved"),
        (b"observation_date,VIXCLS\n2020-01-02,12.5\n", "does not hold the T-bill rate"),
        (RATES * 100, "more than the limit"),
    ],
)
def test_a_failure_leaves_the_old_file_as_it_was(server, tmp_path, monkeypatch, reply, message):
    monkeypatch.setattr(module, "MAX_BYTES", 1000)
    (tmp_path / "DTB3.csv").write_text("old")
    with pytest.raises(InputError, match=message):
        fetch(server, tmp_path, reply, timeout=0.2 if reply == "silent" else 5)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"DTB3.csv": "old"}


def test_the_command_goes_on_after_a_failure_and_keeps_what_it_has(server, tmp_path, capsys):
    server.replies = [404, RATES]
    options = ["--data", str(tmp_path), "--mirror", server.url]
    assert main(["download", "vix", "rate", "index", *options]) == 1
    said = capsys.readouterr().err
    assert "not fetched: vix" in said
    assert "GSPC.csv: has no stable address. By hand" in said
    assert main(["download", "rate", *options]) == main(["download", "--list", *options]) == 0
    assert server.paths == ["/VIX_History.csv", "/DTB3.csv"]


def test_the_publishers_real_files_are_accepted(server, shared_data, tmp_path):
    names = [source.file for source in module.SOURCES.values() if source.url]
    server.replies = [(shared_data / "public" / name).read_bytes() for name in names]
    assert main(["download", "--data", str(tmp_path), "--mirror", server.url]) == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(names)
