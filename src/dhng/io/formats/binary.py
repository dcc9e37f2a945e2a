"""Parquet, Stata and SAS files, in blocks like those of text."""

import re
import warnings
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.errors import CategoricalConversionWarning
from pyarrow import parquet

from dhng.io.formats.containers import Stream, refusing_damage
from dhng.io.formats.header import Header
from dhng.io.formats.table import Batch, Table
from dhng.settings.config import Config

BLOCK_ROWS = 100_000

_TITLES = {"parquet": "Parquet", "stata": "Stata", "sas7bdat": "SAS", "xport": "SAS transport"}


class ColumnTable(Table):
    """A file whose columns have names and types."""

    def __init__(self, stream: Stream, form: str, config: Config) -> None:
        self._form = form
        self._fault = f"cannot be read as {_TITLES[form]}"
        with refusing_damage(stream.name, self._fault), stream.on_disk() as path:
            self._stored = _stored_names(path, form, stream)
        super().__init__(stream, _header(self._stored), config)

    def _batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        row = 1
        with refusing_damage(self.name, self._fault), self._stream.on_disk() as path:
            for columns in _columns(path, self._form, [self._stored[i] for i in positions]):
                yield np.arange(row, row + len(columns[0])), columns
                row += len(columns[0])


def _stored_names(path: Path, form: str, stream: Stream) -> list[str]:
    if form == "parquet":
        with parquet.ParquetFile(path) as file:
            stream.check_size(file.metadata.num_rows, path.stat().st_size)
            return file.schema_arrow.names
    if form == "stata":
        with pd.read_stata(path, iterator=True) as reader:
            return list(reader.variable_labels())
    import pyreadstat

    read = pyreadstat.read_xport if form == "xport" else pyreadstat.read_sas7bdat
    return read(str(path), metadataonly=True, encoding="latin1")[1].column_names


def _columns(path: Path, form: str, names: list[str]) -> Iterator[list[pa.Array]]:
    if form == "parquet":
        with parquet.ParquetFile(path, pre_buffer=False, buffer_size=2**20) as file:
            yield from (batch.select(names).columns for batch in file.iter_batches(BLOCK_ROWS, columns=names))
        return
    for frame in _frames(path, form, names):
        columns = [frame[name] for name in names]
        # A Stata column may mix labels and numbers.
        columns = [column.astype("string") if column.dtype == "category" else column for column in columns]
        yield [pa.table({"": column})[0].combine_chunks() for column in columns]


def _frames(path: Path, form: str, names: list[str]) -> Iterator[pd.DataFrame]:
    if form == "stata":
        with pd.read_stata(path, chunksize=BLOCK_ROWS, columns=names) as reader:
            while True:
                with warnings.catch_warnings(action="ignore", category=CategoricalConversionWarning):
                    frame = next(reader, None)
                if frame is None:
                    return
                yield frame
    elif form == "sas7bdat":
        # pyreadstat starts from the top for each block, which is quadratic in a large file.
        with pd.read_sas(path, format="sas7bdat", chunksize=BLOCK_ROWS, encoding="latin1") as reader:
            yield from reader
    else:
        import pyreadstat

        chunks = pyreadstat.read_file_in_chunks(
            pyreadstat.read_xport, str(path), 10 * BLOCK_ROWS, usecols=names, encoding="latin1"
        )
        yield from (frame for frame, _ in chunks)


def _header(names: Sequence[str]) -> Header:
    """Build a header from stored names. pandas stores one of several levels as the text of a tuple."""
    rows = list(zip_longest(*map(_levels, names), fillvalue=""))
    first = rows[0] if rows else ()
    return Header(first, first_line=1, score=len(first), subheaders=tuple(rows[1:]))


def _levels(name: str) -> list[str]:
    if name == "__index_level_0__":
        return [""]
    if re.fullmatch(r"\('[^']*'(, '[^']*')+\)", name):
        return re.findall(r"'([^']*)'", name)
    return [name]
