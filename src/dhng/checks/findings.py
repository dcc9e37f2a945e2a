"""Reporting findings: one by one as warnings and errors, or collected all at once."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from types import FrameType

from dhng.errors import DataWarning, Finding, InputError

_PACKAGE = str(Path(__file__).parent.parent)


@dataclass
class Findings:
    """The `errors` that would stop a run, and the `warnings` that would not, each once and in order."""

    errors: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)


_collected: ContextVar[Findings | None] = ContextVar("findings", default=None)


@contextmanager
def collect_findings() -> Iterator[Findings]:
    """Collect warnings instead of issuing them, and errors instead of raising them.

    An error ends the innermost `keep_going` block, or else this one.
    """
    token = _collected.set(found := Findings())
    try:
        with keep_going():
            yield found
    finally:
        _collected.reset(token)


@contextmanager
def keep_going(refusals: list[InputError] | None = None) -> Iterator[None]:
    """Mark a step that the next can do without. Its InputError is raised, unless findings are collected.

    Then it also goes to `refusals`, for a later step that cannot do without this one.
    """
    try:
        yield
    except InputError as error:
        if (found := _collected.get()) is None:
            raise
        _add(found.errors, error.finding)
        if refusals is not None:
            refusals.append(error)


def notify(finding: Finding | str) -> None:
    """Issue a DataWarning that points at the caller's own line, however deep the check lies."""
    warning = DataWarning(finding)
    if (found := _collected.get()) is not None:
        _add(found.warnings, warning.finding)
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def _add(findings: list[Finding], finding: Finding) -> None:
    if finding not in findings:
        findings.append(finding)
