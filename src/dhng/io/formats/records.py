"""The longest list of records in a JSON document, as a table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from dhng.documents import parse_json
from dhng.encoding import decode
from dhng.errors import InputError
from dhng.io.formats.containers import Stream
from dhng.io.formats.header import Header
from dhng.io.formats.numerals import cell_text
from dhng.io.formats.table import MAX_COLUMNS, Batch, Table, as_batch
from dhng.settings.config import Config

MAX_JSON_TABLE_BYTES = 2**25

Titles = tuple[tuple[str, str], ...]
Records = tuple[list[dict[str, Any]], Titles]


class RecordTable(Table):
    """A list of records. The keys and plain values of the objects around it are its titles."""

    unit = "record"

    def __init__(self, stream: Stream, config: Config) -> None:
        records, titles = _longest_list(stream)
        if not (names := tuple(dict.fromkeys(key for record in records for key in record))):
            stream.refuse("no_table", "is JSON without a list of records")
        super().__init__(stream, Header(names, 1, len(names), titles=titles), config)

    def _batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        # Parsed again, so that a folder of such files is not held in memory.
        records, _ = _longest_list(self._stream)
        names = [self._header.names[i] for i in positions]
        rows = [
            (number, [_text(record.get(name), self.has_decimal_commas) for name in names])
            for number, record in enumerate(records, 1)
        ]
        yield as_batch(rows, range(len(names)))

    def _text_cells(self) -> Iterator[list[str]]:
        records, _ = _longest_list(self._stream)
        yield [value for record in records for value in record.values() if isinstance(value, str)]


def _longest_list(stream: Stream) -> Records:
    if len(data := stream.head(MAX_JSON_TABLE_BYTES + 1)) > MAX_JSON_TABLE_BYTES:
        cause = f"is JSON beyond the limit of {MAX_JSON_TABLE_BYTES >> 20} MiB"
        stream.refuse("no_table", cause, "save it as CSV")
    try:
        document = parse_json(decode(data), stream.name)
    except InputError as error:
        raise InputError(replace(error.finding, code="no_table")) from None
    return max(_record_lists(document, ()), key=lambda pair: len(pair[0]), default=([], ()))


def _record_lists(node: Any, titles: Titles) -> Iterator[Records]:
    if isinstance(node, list) and all(isinstance(item, dict) for item in node):
        yield node, titles
    elif isinstance(node, dict):
        plain = [(key, _text(value)) for key, value in node.items() if not isinstance(value, dict | list)]
        titles += tuple(plain[:MAX_COLUMNS])
        for value in node.values():
            yield from _record_lists(value, titles)


def _text(value: Any, has_decimal_commas: bool = False) -> str:
    # JSON can spell half of a character, which Arrow refuses.
    return cell_text(value, has_decimal_commas).encode(errors="replace").decode()
