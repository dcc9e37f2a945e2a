from socketserver import BaseRequestHandler

import pytest

from tests.io.download.publishers import serving


@pytest.fixture(autouse=True)
def closed_port(monkeypatch):
    """A port that hangs up at once. A command that is given no server of the test's own goes here.

    One that is bound and not listening would do on Linux, but macOS lets its callers time out.
    """
    with serving(BaseRequestHandler) as server:
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("DHNG_MIRROR", server.url)
        yield server.server_port
