"""Reporting findings: one by one as warnings and errors, or collected all at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NoReturn

from dhng.errors import DataWarning, EntryPoint, Finding, InputError, Remedy, warn


class Origin:
    """A file or an argument, which reports its findings. A `remedy` is given as the arguments of Remedy.

    entry_point  how it came in, which decides how a remedy spells a setting
    record       in a data folder, the findings for the manifest
    """

    entry_point: EntryPoint = "folder"
    record: list[Finding] | None = None

    def __init__(self, name: object = "") -> None:
        self.name = str(name)

    def finding(self, code: str, cause: str, *remedy: Any, **where: Any) -> Finding:
        advice = Remedy(*remedy) if any(remedy) else None
        return Finding(code, self.name, cause, advice, entry_point=self.entry_point, **where)

    def refuse(self, code: str, cause: str, *remedy: Any, **where: Any) -> NoReturn:
        raise InputError(self.finding(code, cause, *remedy, **where)) from None

    def warn(self, code: str, cause: str, *remedy: Any, **where: Any) -> None:
        finding = self.finding(code, cause, *remedy, **where)
        if self.record is None or _add(self.record, finding):
            notify(finding)

    def note(self, code: str, cause: str, *remedy: Any, **where: Any) -> None:
        """Put a routine finding on record, or warn of it if there is no record."""
        finding = self.finding(code, cause, *remedy, **where)
        if self.record is None:
            notify(finding)
        else:
            _add(self.record, finding)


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
    found = Findings()
    token = _collected.set(found)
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
    """Issue a DataWarning, or add it to the findings if they are being collected."""
    warning = DataWarning(finding)
    found = _collected.get()
    if found is None:
        warn(warning)
    else:
        _add(found.warnings, warning.finding)


def _add(findings: list[Finding], finding: Finding) -> bool:
    """Append a finding unless it is there already, and return whether it was new."""
    if finding in findings:
        return False
    findings.append(finding)
    return True
