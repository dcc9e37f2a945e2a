"""How a section of settings is declared, and how a bad value is refused.

A section is a frozen pydantic dataclass, so `dataclasses.replace` and `asdict` work on it.
"""

import dataclasses
import functools
import inspect
import itertools
from collections.abc import Hashable, Mapping
from datetime import date
from typing import Annotated, Any, Literal, TypeVar, cast, dataclass_transform, get_args

import pydantic
from pydantic import AfterValidator, Field, WithJsonSchema

from dhng.errors import InputError
from dhng.spelling import did_you_mean

T = TypeVar("T")
Schema = Mapping[str, Any]


def _distinct(items: tuple[Hashable, ...]) -> tuple[Hashable, ...]:
    if len(set(items)) < len(items):
        raise ValueError("no item may be given twice")
    return items


def worded(wording: str) -> Any:
    """Say what text must be, where a validator and not a list of words decides it."""
    return WithJsonSchema({"type": "string", "wording": wording})


Count = Annotated[int, Field(ge=1)]
Natural = Annotated[int, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Probability = Annotated[float, Field(gt=0, lt=1)]
Text = Annotated[str, Field(min_length=1)]
Date = Annotated[
    str, AfterValidator(lambda text: str(date.fromisoformat(text))), worded("a date, YYYY-MM-DD")
]
Distinct = Annotated[tuple[T, ...], AfterValidator(_distinct)]
OneOrMore = Annotated[tuple[T, ...], Field(min_length=1), AfterValidator(_distinct)]

_RULES = pydantic.ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)
_KINDS = {
    "null": "null",
    "boolean": "true or false",
    "string": "text",
    "object": "a section of keys and values",
}


def setting(default: Any, description: str = "", *, tolerance: bool = False) -> Any:
    """Declare a key. `tolerance` marks one that decides only how faults in the files are repaired."""
    metadata = {"description": description, "tolerance": tolerance}
    if isinstance(default, dict):
        return dataclasses.field(default_factory=default.copy, hash=False, metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata)


@dataclass_transform(frozen_default=True)
class Section:
    """The base of a section of settings, which refuses all its bad values with one InputError."""

    def __init_subclass__(cls) -> None:
        pydantic.dataclasses.dataclass(cls, frozen=True, config=_RULES)
        validate = cls.__init__
        keys = dataclasses.fields(cast(Any, cls))

        @functools.wraps(validate)
        def __init__(self: Any, /, *values: Any, **named: Any) -> None:
            try:
                validate(self, *values, **named)
            except pydantic.ValidationError as error:
                raise InputError(_problems(error, cls)) from None

        cls.__init__ = __init__  # type: ignore[method-assign, assignment]
        meanings = (f"{key.name}\n    {key.metadata['description']}" for key in keys)
        cls.__doc__ = "\n".join(
            [inspect.cleandoc(str(cls.__doc__)), "", "Attributes", "----------", *meanings]
        )

    @pydantic.field_validator("*", mode="before")
    @classmethod
    def _prepare(cls: Any, value: Any, info: pydantic.ValidationInfo) -> Any:
        """Complete a partial mapping from the key's default, and undo YAML's parsing of dates."""
        key = cls.__dataclass_fields__[info.field_name]
        default = _default(key)
        if isinstance(value, bool) and not isinstance(default, bool):  # or it would pass for 1
            raise ValueError("Input should not be true or false")
        if isinstance(plain(default), dict) and (value is None or hasattr(value, "items")):
            given = () if value is None else value.items()
            return plain(default) | {str(name): item for name, item in given}
        if isinstance(value, list):
            return [item.isoformat() if isinstance(item, date) else item for item in value]
        if value is None and default == "":
            return default
        return value.isoformat() if isinstance(value, date) else value


def one_of(*words: str) -> Any:
    """Limit text to these words, which a type checker need not know: `Annotated[str, one_of(*WORDS)]`."""
    return pydantic.GetPydanticSchema(lambda _, handler: handler(Literal[words]))


def choices(cls: Any, key: str) -> tuple[str, ...]:
    """Return the words that a key may take."""
    return get_args(cls.__dataclass_fields__[key].type)


def plain(value: Any) -> Any:
    """Turn settings into dicts, lists and scalars, the same however the values were typed."""
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def allowed(schema: Schema) -> str:
    """Say in words which values a key's schema admits."""
    if "anyOf" in schema:
        return " or ".join(map(allowed, schema["anyOf"]))
    if "enum" in schema or "const" in schema:
        *others, last = (str(word) or '""' for word in schema.get("enum") or [schema["const"]])
        return f"{', '.join(others)} or {last}" if others else last
    if schema["type"] in ("integer", "number"):
        return ("a whole number" if schema["type"] == "integer" else "a number") + _bounds(schema)
    if schema["type"] == "array":
        least, most = (schema.get(f"{end}Length", schema.get(f"{end}Items")) for end in ("min", "max"))
        count = least if least == most else f"{least} to {most}" if most else f"{least} or more"
        items = schema.get("items", {})
        if "prefixItems" in items:
            return f"a list of pairs, each of {' and '.join(map(allowed, items['prefixItems']))}"
        return "a list" + (f" of {count} different values" if least else "") + f", each {allowed(items)}"
    if "wording" in schema:
        return schema["wording"]
    if "maxLength" in schema:
        return f"text of at most {schema['maxLength']} characters"
    return _KINDS[schema["type"]]


def _bounds(schema: Schema) -> str:
    if "minimum" in schema:
        most = f"to {schema['maximum']:,}" if "maximum" in schema else "up"
        return f" from {schema['minimum']:,} {most}"
    words = {"exclusiveMinimum": "above", "maximum": "at most", "exclusiveMaximum": "below"}
    return " and".join(f" {word} {schema[key]:,}" for key, word in words.items() if key in schema)


def _default(key: "dataclasses.Field[Any]") -> Any:
    return key.default if key.default_factory is dataclasses.MISSING else key.default_factory()


def _problems(error: pydantic.ValidationError, cls: Any) -> str:
    """Give pydantic's messages, on one line for each bad key."""
    defaults = {key.name: plain(_default(key)) for key in dataclasses.fields(cls)}
    lines = []
    for (key, known), group in itertools.groupby(error.errors(), lambda fault: _key(fault["loc"], defaults)):
        faults = list(group)
        if isinstance(cause := faults[0].get("ctx", {}).get("error"), InputError):
            lines.append(str(cause))
        elif faults[0]["type"] == "unexpected_keyword_argument":
            hint = did_you_mean(key.rpartition(".")[2], known) or f"; the keys are {', '.join(known)}"
            lines.append(f"unknown key {key}{hint}")
        else:
            messages = dict.fromkeys(fault["msg"].removeprefix("Value error, ") for fault in faults)
            lines.append(f"{key}: {', or '.join(messages)}, not {faults[0]['input']!r:.60}")
    return "\n  ".join(lines)


def _key(place: tuple[int | str, ...], defaults: Any) -> tuple[str, list[str]]:
    """Find the dotted key of an error, and the keys beside it. A `place` goes on into lists and unions."""
    steps = []
    known = []
    for step in place:
        if not isinstance(defaults, dict):
            break
        known = list(defaults)
        is_positional = isinstance(step, int) and step < len(known)
        steps.append(known[int(step)] if is_positional else str(step))
        defaults = defaults.get(steps[-1])
    return ".".join(steps), known
