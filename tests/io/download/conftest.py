import socket

import pytest


@pytest.fixture(autouse=True)
def closed_port(monkeypatch):
    """Held by the test and not listening. A command that is given no server of the test's own goes here."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        port = held.getsockname()[1]
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("DHNG_MIRROR", f"http://127.0.0.1:{port}")
        yield port
