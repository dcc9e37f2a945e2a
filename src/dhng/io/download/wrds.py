"""Streaming tables from WRDS into Parquet files, over one connection."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import psycopg
import pyarrow as pa
from psycopg import errors, sql
from pyarrow import csv, parquet
from tqdm import tqdm

from dhng.errors import InputError
from dhng.files import atomic
from dhng.io.download.wrds_login import Login, UnreachableError, first_line
from dhng.io.download.wrds_tables import Extract

BATCH_BYTES = 2**22
FIRST_PAUSE = 2.0  # seconds before a new login; it doubles with each


class UnavailableError(InputError):
    """One table cannot be had, though others may. The message gives the cause alone."""


class Session:
    """Logs in when first needed, and again only if the connection drops: each login may ring a phone."""

    def __init__(self, login: Login, retries: int, say: Callable[[str], None]) -> None:
        self._login = login
        self._retries = retries
        self._say = say
        self._connection: psycopg.Connection | None = None

    def close(self) -> None:
        if self._connection:
            self._connection.close()

    def save(self, extract: Extract, target: Path) -> int:
        """Save a table, and return the number of its rows. The file appears only once it is whole."""
        for attempt in range(self._retries + 1):
            try:
                return _save(self._connected(), extract, target)
            except UnreachableError as error:
                if self._connection is None:
                    raise
                cause = str(error)
            except pa.ArrowInvalid as error:
                raise UnavailableError(f"a column is not of the usual type ({error})") from None
            except psycopg.Error as error:
                cause = first_line(error)
                if self._connection and not self._connection.closed:
                    raise UnavailableError(cause) from None
            lost = f"{extract.name}: the connection was lost ({cause})"
            if attempt < self._retries:
                self._say(f"{lost}; logging in again")
                time.sleep(min(FIRST_PAUSE * 2**attempt, 60))
        raise InputError(f"{lost}. The finished files are kept, and the same command goes on from here")

    def _connected(self) -> psycopg.Connection:
        if self._connection is None or self._connection.closed:
            if self._connection is None:
                self._say(f"logging in to {self._login.host} as {self._login.user}; your phone may ask you")
            self._connection = self._login.connect()
            # Whatever the account's defaults, dates and doubles must arrive exactly.
            self._connection.execute("SET DateStyle = 'ISO'; SET extra_float_digits = 3")
        return self._connection


def _save(connection: psycopg.Connection, extract: Extract, target: Path) -> int:
    table, present = _first_readable(connection, extract)
    schema = pa.schema((name, kind) for name, kind in extract.columns.items() if name in present)
    query = sql.SQL("COPY (SELECT {columns} FROM {table} WHERE {rows}) TO STDOUT (FORMAT csv)").format(
        columns=sql.SQL(", ").join(map(sql.Identifier, schema.names)), table=table, rows=sql.SQL(extract.rows)
    )
    with tempfile.TemporaryFile(prefix="dhng-") as text, connection.cursor().copy(query) as copy:
        text.writelines(tqdm(copy, extract.name, unit=" rows", unit_scale=True, leave=False, disable=None))
        if not text.tell():
            raise UnavailableError("it has no rows of the index")
        text.seek(0)
        options = (
            csv.ReadOptions(column_names=schema.names, block_size=BATCH_BYTES),
            csv.ParseOptions(newlines_in_values=True),
            csv.ConvertOptions(column_types=schema, null_values=["", "NaN"], strings_can_be_null=True),
        )
        with atomic(target) as partial, parquet.ParquetWriter(partial, schema, compression="zstd") as writer:
            for batch in csv.open_csv(text, *options):
                writer.write(batch)
    return parquet.read_metadata(target).num_rows


def _first_readable(connection: psycopg.Connection, extract: Extract) -> tuple[sql.Identifier, set[str]]:
    """Find a table and its columns. Only a query shows whether it can be read, as WRDS's are views."""
    cause = "there is no such table"
    for name in extract.tables:
        table = sql.Identifier(*name.split("."))
        try:
            found = connection.execute(sql.SQL("SELECT * FROM {} LIMIT 0").format(table))
            return table, {column.name for column in found.description or ()}
        except errors.InsufficientPrivilege:
            cause = "the account has no access"
        except (errors.UndefinedTable, errors.InvalidSchemaName):
            continue
    raise UnavailableError(cause)
