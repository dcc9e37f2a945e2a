"""Delimited and space-aligned text: its encoding, separator and header, and its rows in blocks."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from dhng.encoding import DEFAULT_CODE_PAGE, unicode_form
from dhng.errors import InputError
from dhng.io.formats.containers import Stream
from dhng.io.formats.header import SEARCHED_ROWS, Header, Row, find_header, is_value
from dhng.io.formats.numerals import shows_decimal_commas
from dhng.io.formats.table import TOP_ROWS, Batch, Block, Table, as_batch
from dhng.settings.config import Config

MAX_LINE_BYTES = 2**17
BLOCK_BYTES = 2**23

_PEEK_BYTES = 2**15
_SMALL_BYTES = 2**16  # below this, starting Arrow costs more than it saves
_QUERY = re.compile(
    rb"(?>\s+|--[^\n]*|/\*.*?\*/)*+((select|with)\s.*\sfrom\s|proc \w+[ ;]|libname |%let )", re.I | re.S
)
_ALIGNED = " "
_SEPARATORS = (",", ";", "\t", "|")


class TextTable(Table):
    """Text, of which Arrow parses the large regular stretches and Python the rest."""

    unit = "line"

    def __init__(self, stream: Stream, config: Config) -> None:
        self._stream = stream
        self.name = stream.name
        opening = stream.head(1024)
        self._unicode_form = unicode_form(opening)
        self._stated_encoding = config.reading.encoding
        is_binary = b"\0" in opening and self._unicode_form.startswith("utf-8")
        head = opening if is_binary else self._head
        if b"\0" in head:
            self.refuse("no_table", "is not text, Parquet, Stata, SAS or Excel")
        if re.match(rb"\s*(<!doctype|<html|<head|<\?xml|\{)", head, re.IGNORECASE):
            self.refuse("no_table", "is a web page or other marked-up text, not a table")
        if _QUERY.match(head):
            self.refuse("not_data", "is a query, not a table")
        self.separator, header = self._sniff(self._decode(head))
        super().__init__(stream, header, config)

    @cached_property
    def has_decimal_commas(self) -> bool:
        data = self._head.split(b"\n", self._header.first_line - 1)[-1]
        if b"," not in data or (self.separator == "," and b'"' not in data):
            return False
        rows = self._rows(self._decode(data), self._header.first_line, self.separator)
        return shows_decimal_commas({cell for _, cells in rows for cell in cells})

    def _batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        for line, chunk in self._chunks(BLOCK_BYTES):
            if line < self._header.first_line:
                parts = chunk.split(b"\n", self._header.first_line - line)
                line += len(parts) - 1
                chunk = parts[-1]
            yield from self._parse(chunk, line, positions)

    def top(self, columns: Iterable[str] | None = None) -> Block | None:
        # A whole block of a large file takes far longer to parse than its first lines do.
        rows = self._rows(self._decode(self._head), 1, self.separator)
        first_rows = list(islice(self._header.data_rows(rows, self, self.separator == _ALIGNED), TOP_ROWS))
        positions = list(map(self.position, self.labels if columns is None else columns))
        lines, cells = as_batch(first_rows, positions)
        return Block(self, lines, dict(zip(positions, cells, strict=True))) if first_rows else None

    def _decode(self, data: bytes) -> str:
        try:
            return data.decode()
        except UnicodeDecodeError:
            if self._stated_encoding != "auto":
                return data.decode(self._stated_encoding, "replace")
            self.encoding_doubt = self.finding(
                "unknown_encoding",
                "the text is not Unicode, and was read as Western European",
                "if it is not, name its encoding, such as cp932 for Japanese or gbk for Chinese, as in",
                {"reading.encoding": "cp932"},
            )
            return data.decode(DEFAULT_CODE_PAGE, "replace")

    def _parse(self, chunk: bytes, line: int, positions: Sequence[int]) -> Iterator[Batch]:
        if len(chunk) > _SMALL_BYTES and self.separator != _ALIGNED:
            if columns := self._parse_regular(chunk, positions):
                yield np.arange(line, line + len(columns[0])), columns
                return
            # Close in on the odd lines, so that a footer does not slow the whole block.
            cut = _last_line_end(chunk[: len(chunk) // 2])
            if cut and len(chunk) > 8 * _SMALL_BYTES:
                yield from self._parse(chunk[:cut], line, positions)
                yield from self._parse(chunk[cut:], line + chunk.count(b"\n", 0, cut), positions)
                return
        split = self._rows(self._decode(chunk), line, self.separator)
        yield as_batch(list(self._header.data_rows(split, self, self.separator == _ALIGNED)), positions)

    def _parse_regular(self, chunk: bytes, positions: Sequence[int]) -> list[pa.Array] | None:
        """Parse with Arrow into columns of text. Return None unless every line is a row of data."""
        separator = self.separator.encode()
        width = len(self._header.names)
        blank_row = separator * (width - 1) + b"\n"
        if b"\n" + blank_row in chunk or (b'"' in chunk and separator + b' "' in chunk):
            return None
        names = [str(i) for i in range(width)]
        wanted = [names[i] for i in sorted({0, *positions})]
        try:
            table = arrow_csv.read_csv(
                pa.py_buffer(chunk if chunk.isascii() else self._decode(chunk).encode()),
                arrow_csv.ReadOptions(column_names=names),
                arrow_csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(
                    include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string()), check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            return None
        if table.num_rows != chunk.count(b"\n"):
            return None
        # A blank line, a comment, a total or the header again shows in the first column.
        opening = re.sub(r"\W", ".", self._header.names[0], flags=re.ASCII)
        odd = rf"(?i)^\W*(#.*|(grand )?totals?|sum|average|mean|{opening}|)\W*$"
        if pc.any(pc.match_substring_regex(pc.unique(table["0"]), odd)).as_py():
            return None
        return [table[names[i]].combine_chunks() for i in positions]

    def _sniff(self, head: str) -> tuple[str, Header]:
        """Find the separator and the header that fit the file's first lines best."""
        separators = [*_SEPARATORS, _ALIGNED]
        declared = re.match(r'"?sep=(.)"?[,;\t]*\n', head, re.IGNORECASE)
        if declared:
            head = head[declared.end() - 1 :]
            separators = [declared[1]]
        found: list[tuple[str, Header, list[Row]]] = []
        for separator in separators:
            if separator == _ALIGNED and any(header.score >= 1.5 for _, header, _ in found):
                break
            if separator in head or separator == "," or declared:
                rows: list[Row] = []
                with suppress(InputError):  # if this is the separator, reading the rows raises it again
                    rows.extend(islice(self._rows(head, 1, separator), SEARCHED_ROWS))
                if header := find_header(rows, separator == _ALIGNED):
                    found.append((separator, header, rows))
        if not found:
            self.refuse("no_table", "holds no table" if head.strip() else "is empty")
        return max(found, key=lambda candidate: _merit(*candidate))[:2]

    def _rows(self, text: str, first_line: int, separator: str) -> Iterator[Row]:
        if separator == _ALIGNED:
            yield from enumerate((line.split() for line in text.split("\n")), first_line)
            return
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        line = first_line
        try:
            for cells in reader:
                runs_on = reader.line_num > line - first_line + 1 or (cells and cells[-1].endswith("\n"))
                if runs_on and any(
                    "\n" in cell and cell.count(separator) >= max(1, len(cells) - 1) for cell in cells
                ):
                    raise csv.Error  # the cell has swallowed a row
                yield line, cells
                line = first_line + reader.line_num
        except csv.Error:
            self.refuse("bad_row", "a quotation mark is never closed", rows=[line])

    @property
    def _head(self) -> bytes:
        return b"".join(chunk for _, chunk in islice(self._chunks(_PEEK_BYTES), 2))

    def _chunks(self, size: int) -> Iterator[tuple[int, bytes]]:
        """Yield runs of whole lines, each ending in a line feed, with the number of the first."""
        decoder = None
        if not self._unicode_form.startswith("utf-8"):
            decoder = codecs.getincrementaldecoder(self._unicode_form)("replace")
        line = 1
        rest = b""
        for data in self._stream.pieces(size):
            data = rest + (decoder.decode(data).encode() if decoder else data)
            if line == 1:
                data = data.removeprefix(codecs.BOM_UTF8)
            if b"\r" in data:
                # A final carriage return may be half of a pair.
                body = data.rstrip(b"\r")
                feeds = body.replace(b"\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
                data = feeds + data[len(body) :]
            self._check_lines(data, line)
            cut = _last_line_end(data)
            chunk = data[:cut]
            rest = data[cut:]
            if chunk:
                yield line, chunk
                line += chunk.count(b"\n")
        self.ends_mid_line = bool(rest.strip(b" \t\x1a")) and not rest.rstrip(b"\x1a").endswith(b"\r")
        if rest := rest.rstrip(b"\r\x1a"):
            yield line, rest + b"\n"

    def _check_lines(self, data: bytes, line: int) -> None:
        start = 0
        while len(data) - start > MAX_LINE_BYTES:
            end = data.rfind(b"\n", start, start + MAX_LINE_BYTES + 1)
            if end < 0:
                line += data.count(b"\n", 0, start)
                cause = f"longer than the limit of {MAX_LINE_BYTES:,} bytes"
                self.refuse("no_table" if line == 1 else "too_large", cause, rows=[line])
            start = end + 1


def _merit(separator: str, header: Header, rows: list[Row]) -> tuple[float, ...]:
    """Rank a separator. A wrong one gives a single column, or cells that are no numbers or dates."""
    is_split = len(header.names) > 1
    values = sum(sum(map(is_value, cells)) for line, cells in rows if line == header.first_line)
    return is_split and header.has_rows, is_split, header.score, values, separator == ";"


def _last_line_end(data: bytes) -> int:
    """Find the end of the last whole line, stepping back over line breaks inside a quoted cell."""
    last = data.rfind(b"\n") + 1
    if b'"' not in data:
        return last
    cut = last
    quotes = data.count(b'"', 0, cut)
    while quotes % 2:
        earlier = data.rfind(b"\n", 0, cut - 1) + 1
        if not earlier or last - earlier > MAX_LINE_BYTES // 2:
            return last
        quotes -= data.count(b'"', earlier, cut)
        cut = earlier
    return cut
