"""The one loader for users' YAML and JSON: configs, parameter files and saved fits."""

import gzip
import json
import re
import zlib
from collections import Counter
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from dhng.encoding import decode, unicode_form
from dhng.errors import DataWarning, InputError, warn
from dhng.files import StrPath

MAX_YAML_BYTES = 2**18
MAX_JSON_BYTES = 2**29
MAX_GUNZIPPED_BYTES = 2**24
MAX_VALUES = 10_000  # of YAML, counting each alias as all that it stands for
MAX_DEPTH = 20

_PLAIN_TYPES = ("int", "float", "bool", "timestamp", "str", "null", "map", "seq")
_PLAIN_TAGS = {None, "!"} | {f"tag:yaml.org,2002:{name}" for name in _PLAIN_TYPES}
_TOO_DEEP = f"is nested beyond the limit of {MAX_DEPTH} levels"


def load_document(path: StrPath, example: str = "key: value") -> dict[str, Any]:
    """Load the mapping in a YAML or JSON file, which may be gzipped.

    An empty file gives {}, and any fault an InputError of one line. If the file holds no mapping, the error
    shows `example` as the kind of line that was expected.
    """
    data = _read(path)
    text = decode(data)
    content = parse_json(text, str(path)) if _is_json(text) else _parse_yaml(text, str(path))
    if content is not None and not isinstance(content, dict):
        raise InputError(f"{path}: expected lines of the form {example!r}")
    is_unicode = text.isascii() or text == data.decode(unicode_form(data), "replace")
    if not is_unicode and not str(content).isascii():  # in a comment it does not matter
        cause = "the text is not Unicode, and was read as Western European; if it is not, save it as UTF-8"
        warn(DataWarning(f"{path}: {cause}"))
    return content or {}


def parse_value(text: str) -> Any:
    """Read a setting from the command line as YAML, or else as text."""
    try:
        return _parse_yaml(text, "")
    except InputError:
        return text


def parse_json(text: str, name: str) -> Any:
    """Parse JSON, refusing repeated keys and deep nesting. `name` is for messages."""

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            if len(text) <= MAX_YAML_BYTES:
                _parse_yaml(text, name)  # refuses it too, and knows the line
            repeated, _ = Counter(key for key, _ in pairs).most_common(1)[0]
            raise InputError(f"{name}: {_shown(repeated)} is given twice; keep one")
        return found

    try:
        content = json.loads(text, object_pairs_hook=mapping)
    except InputError:
        raise
    except RecursionError:
        raise InputError(f"{name}: {_TOO_DEEP}") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: is damaged or cut short ({error.msg})") from None
    except ValueError:
        raise InputError(f"{name}: holds a number of thousands of digits") from None
    if _is_deeper(content, MAX_DEPTH):
        raise InputError(f"{name}: {_TOO_DEEP}")
    return content


def _is_deeper(content: Any, levels: int) -> bool:
    if not isinstance(content, dict | list):
        return False
    if levels == 0:
        return True
    items = content.values() if isinstance(content, dict) else content
    # A saved fit has long lists of numbers, which this passes over quickly.
    if {dict, list}.isdisjoint(map(type, items)):
        return False
    return any(_is_deeper(item, levels - 1) for item in items)


def _is_json(text: str) -> bool:
    return bool(re.match(r'\s*\{\s*"', text[:256]))


def _read(path: StrPath) -> bytes:
    """Read and unpack a file, stopping at the limit for its kind."""
    try:
        with Path(path).open("rb") as file:
            is_packed = file.peek(2).startswith(b"\x1f\x8b")
            source = gzip.GzipFile(fileobj=file) if is_packed else file
            data = source.read(MAX_YAML_BYTES + 1)
            limit = MAX_YAML_BYTES
            if len(data) > limit and _is_json(data[:1024].decode(unicode_form(data), "replace")):
                limit = MAX_GUNZIPPED_BYTES if is_packed else MAX_JSON_BYTES
                if Path(path).stat().st_size > limit:
                    raise _too_large(path, limit)
                while len(data) <= limit and (more := source.read(min(len(data), limit + 1 - len(data)))):
                    data += more
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(f"{path}: the archive is damaged or cut short") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(data) > limit:
        raise _too_large(path, limit)
    return data


def _too_large(path: StrPath, limit: int) -> InputError:
    size = f"{limit >> 20} MiB" if limit >> 20 else f"{limit >> 10} KiB"
    return InputError(f"{path}: holds more than the limit of {size}; is it the file that you meant?")


def _parse_yaml(text: str, name: str) -> Any:
    # Editors and web pages put in tabs and no-break spaces, which YAML does not take for spaces.
    text = re.sub(r"\r+\n?", "\n", text.rstrip("\x1a")).replace("\xa0", " ")
    hint = "; the file indents with both tabs and spaces" if "\n\t" in text and "\n " in text else ""
    text = text.expandtabs()
    try:
        _check_events(text)
        return YAML(typ="safe", pure=True).load(text)
    except MarkedYAMLError as error:
        raise InputError(f"{name}, {_describe(error, text)}{hint}") from None
    except (YAMLError, AssertionError):
        raise InputError(f"{name}: not a YAML or JSON text file") from None
    except (ValueError, LookupError, TypeError, OverflowError) as error:
        raise InputError(f"{name}: holds an impossible value ({_shown(str(error))})") from None


def _describe(error: MarkedYAMLError, text: str) -> str:
    mark = error.problem_mark
    line = mark.line + 1 if mark else 1
    cause = " ".join(str(error.problem).split())[:200]
    if error.context and error.context_mark and error.context_mark.line + 1 != line:
        cause += f" ({error.context[:60]} that begins on line {error.context_mark.line + 1})"
    if mark and "\\" in text[: mark.index][-2:]:
        cause += "; put text with backslashes in single quotes"
    return f"line {line}: {cause}"


@dataclass
class _OpenCollection:
    """A list or a mapping whose end has not been read yet."""

    anchor: str | None
    values_before: int
    keys: dict[str, int] | None  # of a mapping, each with its line
    key: str | None = None  # whose value is being read
    depth: int = 1  # of what it holds so far, itself included


def _check_events(text: str) -> None:
    """Refuse a document beyond the limits before it is built, and name the key of a faulty value."""
    path: list[_OpenCollection] = []
    anchors: dict[str, tuple[int, int]] = {}  # the number of values and the depth that each stands for
    values = 0

    def refuse(cause: str) -> MarkedYAMLError:
        key = ".".join(_shown(each.key) for each in path if each.key is not None)
        return MarkedYAMLError(problem=f"{key[:80] or 'the file'} {cause}", problem_mark=event.start_mark)

    for event in YAML(typ="safe", pure=True).parse(text):
        if isinstance(event, events.CollectionEndEvent):
            finished = path.pop()
            depth = finished.depth
            if finished.anchor:
                anchors[finished.anchor] = values - finished.values_before, depth
        elif isinstance(event, events.AliasEvent):
            if any(each.anchor == event.anchor for each in path):
                raise refuse("holds an alias to itself")
            size, depth = anchors.get(event.anchor, (1, 1))
            values += size
        elif isinstance(event, events.NodeEvent):
            depth = 1
            values += 1
            if fault := _fault(event):
                raise refuse(fault)
            if event.anchor in anchors:
                raise refuse(f"defines the anchor {_shown(event.anchor)} a second time")
            if event.anchor:
                anchors[event.anchor] = 1, 1  # a collection's is corrected at its end
        else:
            continue
        if len(path) + depth > MAX_DEPTH:
            raise refuse(_TOO_DEEP)
        if values > MAX_VALUES:
            raise refuse(f"passes the limit of {MAX_VALUES:,} values in a file, aliases included")

        parent = path[-1] if path else None
        if parent and parent.keys is not None and parent.key is None:
            if isinstance(event, events.CollectionStartEvent):
                raise refuse("has a list or a section as a key; put text with brackets in quotes")
            parent.key = event.value if isinstance(event, events.ScalarEvent) else f"*{event.anchor}"
            if parent.key in parent.keys:
                raise refuse(f"is given twice, first on line {parent.keys[parent.key]}; join the two")
            parent.keys[parent.key] = event.start_mark.line + 1
        elif isinstance(event, events.CollectionStartEvent):
            is_mapping = isinstance(event, events.MappingStartEvent)
            path.append(_OpenCollection(event.anchor, values - 1, keys={} if is_mapping else None))
        elif parent:
            parent.depth = max(parent.depth, depth + 1)
            parent.key = None


def _fault(event: Any) -> str | None:
    """Say what is wrong with a value, if it has an unusual tag or is an impossible date."""
    if event.tag not in _PLAIN_TAGS:
        return f"has the tag {_shown(event.tag)}, but only plain values are read"
    is_unquoted = isinstance(event, events.ScalarEvent) and not event.style
    if is_unquoted and re.fullmatch(r"\d{4}-\d\d-\d\d", event.value):
        try:
            date.fromisoformat(event.value)
        except ValueError:
            return f"is {event.value}, which is not a possible date"
    return None


def _shown(text: str) -> str:
    return text[:40] if text.isprintable() else repr(text[:40])
