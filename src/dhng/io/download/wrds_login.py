"""Logging in to WRDS as its own tools do. libpq reads the password file; dhng takes only a name from it."""

import getpass
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

import psycopg

from dhng import __version__
from dhng.errors import InputError

HOST = "wrds-pgdata.wharton.upenn.edu"
PORT = 9737
DATABASE = "wrds"
# Long enough to answer a request for a second factor on a phone.
_LOGIN_SECONDS = 120
# A line that dies in silence is noticed within two minutes, and a router keeps a slow query's line open.
_KEEPALIVES = {"keepalives": 1, "keepalives_idle": 60, "keepalives_interval": 10, "keepalives_count": 5}
_FIELD = r"((?:[^:\\]|\\.)*):"


class UnreachableError(InputError):
    """The server was not reached. No password was judged, so another try cannot lock the account."""


def password_file() -> Path:
    if named := os.environ.get("PGPASSFILE"):
        return Path(named)
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA", ""), "postgresql", "pgpass.conf")
    return Path.home() / ".pgpass"


class Login:
    """A user at a server. A typed password is kept, in memory only, for when the connection drops."""

    def __init__(self, user: str | None = None, host: str | None = None, port: int | None = None) -> None:
        # PGHOST and PGPORT are passed over: they often name a database of the user's own.
        self.host = host or HOST
        self.port = port or PORT
        self.user = user or self._filed_user() or os.environ.get("PGUSER") or self._asked_user()
        self._password: str | None = None

    def connect(self) -> psycopg.Connection:
        stricter = os.environ.get("PGSSLMODE", "")
        try:
            return psycopg.connect(
                host=self.host,
                port=self.port,
                dbname=DATABASE,
                user=self.user,
                password=self._password,
                sslmode=stricter if stricter.startswith("verify-") else "require",
                application_name=f"dhng {__version__}",
                client_encoding="utf8",
                connect_timeout=_LOGIN_SECONDS,
                autocommit=True,
                **_KEEPALIVES,  # type: ignore[arg-type]
            )
        except psycopg.OperationalError as error:
            cause = first_line(error)
            attempt = error.pgconn
        place = f"{self.user} at {self.host}:{self.port}"
        if attempt and attempt.needs_password:
            if self._password is not None or not sys.stdin.isatty():
                raise InputError(f"{place}: no password was found. {self._file_advice()}")
            self._password = getpass.getpass(f"WRDS password of {self.user} (not stored): ")
            return self.connect()
        if attempt and attempt.used_password:
            raise InputError(
                f"{place}: {cause}. Check the name and password, and approve the login on your phone if asked"
            )
        raise UnreachableError(f"{place}: cannot connect: {cause}")

    def _filed_user(self) -> str | None:
        """Find the name on the password file's first line for this very host."""
        with suppress(OSError):
            for line in password_file().read_text(encoding="utf-8", errors="replace").splitlines():
                if fields := re.match(4 * _FIELD, line):
                    host, port, database, user = (re.sub(r"\\(.)", r"\1", field) for field in fields.groups())
                    fits = host == self.host and port in ("*", str(self.port)) and database in ("*", DATABASE)
                    if fits and user != "*":
                        return user
        return None

    def _asked_user(self) -> str:
        with suppress(EOFError):
            if sys.stdin.isatty() and (name := input("WRDS user name: ").strip()):
                return name
        raise InputError(f"no WRDS user name was found; give --user. {self._file_advice()}")

    def _file_advice(self) -> str:
        path = password_file()
        rights = "" if sys.platform == "win32" else f", and run `chmod 600 {path}`"
        return f"Put the line {self.host}:{self.port}:{DATABASE}:USER:PASSWORD into {path}{rights}"


def first_line(error: psycopg.Error) -> str:
    """Return the cause, without libpq's preamble and hints."""
    line = error.diag.message_primary or str(error).strip().partition("\n")[0]
    return " ".join(line.rpartition(" failed: ")[2].removeprefix("FATAL:").split())
