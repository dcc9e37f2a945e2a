"""The one loader for users' YAML and JSON: configs, parameter files and saved fits."""

import gzip
import json
import re
import warnings
import zlib
from pathlib import Path
from typing import Any

import yaml

from dhng.encoding import decode, decode_with_doubt
from dhng.errors import DataWarning, InputError
from dhng.files import StrPath

MAX_YAML_BYTES = 2**18
MAX_JSON_BYTES = 2**29
MAX_GUNZIPPED_BYTES = 2**24
MAX_VALUES = 10_000  # of YAML, counting each alias as all that it stands for
MAX_DEPTH = 20

_MAX_NUMBER_LENGTH = 100
_TAG = "tag:yaml.org,2002:"
_SCALARS = {"int": "number", "float": "number", "bool": "truth value", "timestamp": "date"}
_PLAIN_TAGS = {"!", *(_TAG + name for name in (*_SCALARS, "str", "null", "map", "seq"))}
_TOO_DEEP = f"is nested beyond the limit of {MAX_DEPTH} levels"


def load_document(path: StrPath, example: str = "key: value") -> dict[str, Any]:
    """Load the mapping in a YAML or JSON file, in any encoding and perhaps gzipped.

    An empty file gives {}, and any fault an InputError of one line. `example` shows a line of the file to
    one who gave another kind.
    """
    text, doubt = decode_with_doubt(_read(path))
    content = parse_json(text, str(path)) if _is_json(text) else _parse_yaml(text, str(path))
    if content is not None and not isinstance(content, dict):
        raise InputError(f"{path}: expected lines of the form {example!r}")
    if doubt and not str(content).isascii():  # in a comment it does not matter
        warnings.warn(f"{path}: {doubt}", DataWarning, stacklevel=2)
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
            repeated = next(key for key, _ in pairs if found.pop(key, pairs) is pairs)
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
    level = [content] if isinstance(content, dict | list) else []
    for _ in range(MAX_DEPTH):
        groups = (item.values() if isinstance(item, dict) else item for item in level)
        nested = (group for group in groups if not {dict, list}.isdisjoint(map(type, group)))
        level = [item for group in nested for item in group if isinstance(item, dict | list)]
    if level:
        raise InputError(f"{name}: {_TOO_DEEP}")
    return content


def _is_json(text: str) -> bool:
    return bool(re.match(r'\s*\{\s*"', text[:256]))


def _read(path: StrPath) -> bytes:
    try:
        with Path(path).open("rb") as file:
            is_packed = file.peek(2).startswith(b"\x1f\x8b")
            source = gzip.GzipFile(fileobj=file) if is_packed else file
            data = source.read(MAX_YAML_BYTES + 1)
            limit = MAX_YAML_BYTES
            if len(data) > limit and _is_json(decode(data[:1024])):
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
    text = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(), text)
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line, at = (error.problem_mark.line + 1, error.problem_mark.index) if error.problem_mark else (1, 0)
        cause = " ".join(str(error.problem).split())[:200]
        if error.context and error.context_mark and error.context_mark.line + 1 != line:
            cause += f" ({error.context[:60]} that begins on line {error.context_mark.line + 1})"
        if isinstance(error, yaml.scanner.ScannerError) and "\\" in text[:at][-2:]:
            cause += "; put text with backslashes in single quotes"
        raise InputError(f"{name}, line {line}: {cause}") from None
    except (yaml.YAMLError, ValueError, OverflowError):
        raise InputError(f"{name}: not a YAML or JSON text file") from None


class _Loader(yaml.SafeLoader):
    """Judges each node as it is composed, so that no work is done beyond a limit."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._place: list[Any] = []  # the keys and positions that lead to the current node
        self._values = 0
        self._extent: dict[yaml.Node, tuple[int, int]] = {}  # each finished node's values and depth

    def peek(self, index: int = 0) -> str:
        # Only within quotes is a tab anything but a space.
        character: str = super().peek(index)
        return " " if character == "\t" else character

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node:
        event = self.peek_event()
        before = self._values
        self._place.append(index)
        if len(self._place) > MAX_DEPTH:
            raise self._fault(event, _TOO_DEEP)
        if getattr(event, "tag", None) not in (None, *_PLAIN_TAGS):
            raise self._fault(event, f"has the tag {_shown(event.tag)}, but only plain values are read")
        node = super().compose_node(parent, index)
        assert node is not None
        if not isinstance(event, yaml.AliasEvent):
            self._values += 1
            depth = 1 + max((self._extent[child][1] for child in self._checked_children(node)), default=0)
            self._extent[node] = self._values - before, depth
        elif node in self._extent:
            self._values += self._extent[node][0]
        else:
            raise self._fault(event, "holds an alias to itself")
        if len(self._place) - 1 + self._extent[node][1] > MAX_DEPTH:
            raise self._fault(event, _TOO_DEEP)
        if self._values > MAX_VALUES:
            raise self._fault(event, f"passes the limit of {MAX_VALUES:,} values in a file, aliases included")
        self._place.pop()
        return node

    def _checked_children(self, node: yaml.Node) -> list[yaml.Node]:
        if isinstance(node, yaml.ScalarNode):
            self._check_scalar(node)
            return []
        if isinstance(node, yaml.SequenceNode):
            return list(node.value)
        seen: dict[Any, yaml.Node] = {}
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise self._fault(key, "has a list or a section as a key; put text with brackets in quotes")
            name = key.value if key.tag == _TAG + "merge" else self.construct_object(key)
            if name in seen:
                self._place.append(key)
                first = seen[name].start_mark.line + 1
                raise self._fault(key, f"is given twice, first on line {first}; join the two")
            seen[name] = key
        return [child for pair in node.value for child in pair]

    def _check_scalar(self, node: yaml.ScalarNode) -> None:
        if node.tag == _TAG + "value":  # a lone equals sign
            node.tag = _TAG + "str"
        if node.tag in (_TAG + "map", _TAG + "seq"):
            raise self._fault(node, "has a single value tagged as a section or a list")
        if kind := _SCALARS.get(node.tag.removeprefix(_TAG)):
            try:
                if len(node.value) > _MAX_NUMBER_LENGTH:
                    raise ValueError
                self.construct_object(node)
            except (ValueError, LookupError, AttributeError, OverflowError):
                raise self._fault(node, f"is {_shown(node.value)}, which is not a possible {kind}") from None

    def _fault(self, at: Any, cause: str) -> yaml.MarkedYAMLError:
        key = ".".join(_shown(step.value) for step in self._place if isinstance(step, yaml.ScalarNode))
        return yaml.MarkedYAMLError(problem=f"{key[:80] or 'the file'} {cause}", problem_mark=at.start_mark)


# YAML 1.1 would read 4e-5, without a decimal point, as text.
_Loader.add_implicit_resolver(
    _TAG + "float", re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)[eE][-+]?[0-9]+$"), list("-+.0123456789")
)


def _shown(text: str) -> str:
    return text[:40] if text.isprintable() else repr(text[:40])
