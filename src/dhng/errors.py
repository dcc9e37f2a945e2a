"""The errors and warnings that dhng raises on purpose, and the findings that they carry."""

import json
import re
import sys
import warnings
from collections import deque
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import Any, Literal

EntryPoint = Literal["python", "flag", "folder"]

# The settings that a command also takes as a flag. A key without a section is a flag alone.
_FLAGS = (
    "market.calendar",
    "market.trust",
    "market.rate_unit",
    "reading.as_european",
    "reading.date_order",
    "reading.encoding",
    "reading.quote_date",
    "reading.strike_scale",
)
_MOST_LISTED = 3
_PACKAGE = str(Path(__file__).parent)
# The latest warnings that were issued, each with the list of warning filters that was then in force.
_issued: deque[tuple[object, object]] = deque(maxlen=1000)


@dataclass(init=False)
class Remedy:
    """What a user can do about a finding: `advice` in words, which the `choices` of settings complete.

    Each choice maps config keys to values, as in `Remedy("if it is right, say", {"market.trust": ["vix"]})`.
    A list is added to the one that the config has.
    """

    advice: str
    choices: tuple[Mapping[str, Any], ...]

    def __init__(self, advice: str, *choices: Mapping[str, Any]) -> None:
        self.advice = advice
        self.choices = choices

    def describe(self, entry_point: EntryPoint = "folder") -> str:
        """Give the advice, with each setting spelled as a user of this entry point would write it."""
        choices = [
            " and ".join(_spell(key, value, entry_point) for key, value in choice.items())
            for choice in self.choices
        ]
        return f"{self.advice} {' or '.join(choices)}".strip()

    def config(self) -> dict[str, Any]:
        """Return the first choice as nested sections of a config."""
        config: dict[str, Any] = {}
        if not self.choices:
            return config
        for key, value in self.choices[0].items():
            *sections, name = key.split(".")
            node = config
            for section in sections:
                node = node.setdefault(section, {})
            if sections:
                node[name] = value
        return config


@dataclass(frozen=True)
class Finding:
    """Something wrong or doubtful in the input. Code goes by its fields, and `str` words it for the user.

    code         the kind of finding, such as "jump" or "unknown_encoding"
    source       the file or argument
    cause        what was found; `{days}` in it stands for the first few of `days`
    days, rows   all that are concerned; `row_name` says what the rows count, such as "line"
    entry_point  how the data came in, which decides how the remedy spells a setting
    """

    code: str
    source: str
    cause: str
    remedy: Remedy | None = None
    days: Collection[Any] = ()
    rows: Collection[Any] = ()
    row_name: str = "line"
    entry_point: EntryPoint = "folder"

    def __post_init__(self) -> None:
        object.__setattr__(self, "days", tuple(self.days))
        object.__setattr__(self, "rows", tuple(self.rows))

    def __str__(self) -> str:
        place = f"{self.source}, {self.row_name} {name_some(self.rows)}" if self.rows else self.source
        return f"{place}: {self.describe()}" if place else self.describe()

    def describe(self, for_manifest: bool = False) -> str:
        """Word the cause and the remedy, or `for_manifest` the cause with all its days."""
        days = [f"{day:%Y-%m-%d}" for day in self.days]
        if for_manifest:
            return self.cause.replace("{days}", " ".join(days))
        cause = self.cause.replace("{days}", name_some(days))
        return f"{cause}; {self.remedy.describe(self.entry_point)}" if self.remedy else cause


def name_some(items: Collection[Any]) -> str:
    """List the first few items, and count the rest."""
    listed = ", ".join(map(str, list(items)[:_MOST_LISTED]))
    if len(items) > _MOST_LISTED:
        return f"{listed} and {len(items) - _MOST_LISTED} more"
    return listed


def warn(warning: Warning, subject: object = None) -> None:
    """Issue a warning once, pointing at the user's own line, however deep in dhng it arose.

    Python forgets what it has said whenever a library touches the warning filters, as pandas often does,
    so a loop would repeat the warning. It is said again only inside a new `warnings.catch_warnings` block,
    or after the user changes a filter that applies to it. `subject` tells apart data that get the same words.
    """
    filters = warnings.filters  # each catch_warnings block has a list of its own
    applying = [
        action
        for action, pattern, category, _, _ in filters
        if isinstance(warning, category) and (pattern is None or pattern.match(str(warning)))
    ]
    key = type(warning), str(warning), subject, applying
    if any(earlier_filters is filters and earlier == key for earlier_filters, earlier in _issued):
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    # Python drops a warning that points into code without a module name, such as a Snakefile.
    while frame and (frame.f_code.co_filename.startswith(_PACKAGE) or _is_nameless(frame)):
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)
    _issued.append((filters, key))


def _is_nameless(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__", "") is None


def _spell(key: str, value: Any, entry_point: EntryPoint) -> str:
    """Write a setting as a line of config, a keyword argument or a flag."""
    name = key.rpartition(".")[2]
    value = value[:_MOST_LISTED] if isinstance(value, list) else value
    values = value if isinstance(value, list) else [value]
    is_plain = isinstance(value, str) and re.fullmatch(r"[A-Za-z][\w./-]*", value)
    in_config = f"{key}: {value if is_plain else json.dumps(value, ensure_ascii=False)}"
    if "." in key and key not in _FLAGS:
        return in_config
    if entry_point == "python":
        return f"{name}={(values[0] if len(values) == 1 else value)!r}"
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return f"--{flag}" if value else f"--no-{flag}"
    flags = " ".join(f"--{flag} {each}" for each in values)
    return flags if entry_point == "flag" or "." not in key else f"{in_config} ({flags})"


class _CarriesFinding(Exception):
    def __init__(self, finding: Finding | str = "") -> None:
        super().__init__(str(finding))
        self.finding = finding if isinstance(finding, Finding) else Finding("other", "", str(finding))


class InputError(_CarriesFinding, ValueError):
    """A file, setting or argument cannot be used. The message names it, the place and the cause.

    Attributes
    ----------
    finding : Finding
        The same facts as data: a `code`, the `source`, the `days` or `rows`, and a `remedy`.
    """


class DataWarning(_CarriesFinding, UserWarning):
    """Input was repaired or left out before use. It has a `finding`, as an InputError does."""


class ConvergenceWarning(UserWarning):
    """The optimiser stopped short of a maximum of the likelihood."""


class FitWarning(_CarriesFinding, UserWarning):
    """A fit is unsound, or was put right. It has a `finding`, as an InputError does."""


class AccuracyWarning(UserWarning):
    """A price lies where the formula or its numerical integration is not reliable."""
