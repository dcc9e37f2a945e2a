"""dhng check: what each file of a data folder is taken for, and every problem with it."""

import argparse
import os
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

import yaml

from dhng.checks.findings import Findings, collect_findings
from dhng.cli.reproduce import read_config
from dhng.errors import Finding, Remedy, name_some
from dhng.io.catalogue import Catalogue
from dhng.io.manifest import place
from dhng.settings.config import Config, checked_config
from dhng.settings.section import plain
from dhng.study.rehearsal import rehearse
from dhng.study.run_inputs import plan_inputs

# A remedy that sets only these keys needs nothing filled in, so it can be tried to see what lies behind it.
_TRIED = {
    *("market.calendar", "market.ignore", "market.rate_unit", "market.trust", "reading.date_in_name"),
    *("reading.date_order", "reading.expiry_rule", "reading.skip_rows", "reading.underlyings"),
}
_MOST_TRIES = 10


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Nothing is fitted or written. The exit code is 1 if the data would stop a run."
    parser.add_argument("folder", metavar="FOLDER", help="the data folder")
    parser.add_argument("--config", metavar="FILE", help="the run's settings, as for dhng reproduce")


def run(arguments: argparse.Namespace) -> int:
    config = checked_config(read_config(arguments.config), {"data": arguments.folder})
    inputs = None
    results = list[str]()
    with collect_findings() as found:
        inputs = plan_inputs(config)
        print(*_file_lines(inputs.listed), "", sep="\n", flush=True)  # reading the options may take minutes
        results += rehearse(inputs)
    if inputs and not found.errors:
        print(*inputs.notices(), *results, "", sep="\n")
    errors, warnings = _print(found, Path(config.data))
    if (hidden := _behind(found, config)) != Findings():
        print("With the first lines of config that each error offers, a run would go on to meet:\n")
        more_errors, more_warnings = _print(hidden, Path(config.data))
        errors = errors + more_errors
        warnings = warnings + more_warnings
    counts = f"{_count(errors, 'error')} and {_count(warnings, 'warning')}"
    print(f"{counts}: a run would {'stop' if found.errors else 'go ahead'}.")
    return int(bool(found.errors))


def _behind(first: Findings, config: Config) -> Findings:
    """Find what the errors hide, by reading the data again with their remedies in the config."""
    hidden = Findings()
    found = first
    for _ in range(_MOST_TRIES):
        remedies = (error.remedy for error in found.errors if error.remedy and error.remedy.choices)
        changes = [remedy.config() for remedy in remedies if remedy.choices[0].keys() <= _TRIED]
        if not changes or (settled := checked_config(reduce(_joined, changes, plain(config)))) == config:
            break
        with collect_findings() as found:
            list(rehearse(plan_inputs(config := settled)))
        hidden.errors += [each for each in found.errors if each not in first.errors + hidden.errors]
        hidden.warnings += [each for each in found.warnings if each not in first.warnings + hidden.warnings]
    return hidden


def _joined(settings: Any, more: Any) -> Any:
    """Put more settings into nested ones. Lists are joined."""
    if isinstance(settings, dict) and isinstance(more, dict):
        return settings | {key: _joined(settings.get(key), value) for key, value in more.items()}
    return [*dict.fromkeys(settings + more)] if isinstance(settings, list) else more


def _print(found: Findings, folder: Path) -> tuple[int, int]:
    """Print the warnings and then the errors, and count the errors and the warnings."""
    errors = _grouped(found.errors)
    warnings = _grouped(found.warnings)
    for kind, groups in (("warning", warnings), ("error", errors)):
        for alike in groups:
            print(f"{kind}: {_worded(alike, folder)}\n")
    return len(errors), len(warnings)


def _file_lines(listed: Catalogue) -> Iterator[str]:
    uses: dict[str, dict[str, None]] = defaultdict(dict)
    for entry in sorted(listed.entries, key=lambda entry: entry.path):
        use = f"{entry.role} ({entry.layout})" if entry.layout else entry.role
        uses[place(entry.path, listed.folder)][use] = None
    width = min(max(map(len, uses), default=0), 60)
    yield f"{_count(len(uses), 'file')} in {listed.folder}"
    for name, listing in uses.items():
        yield f"  {name:{width}}  {', '.join(listing)}"


def _grouped(findings: Sequence[Finding]) -> list[list[Finding]]:
    """Gather the findings that say the same of several files."""
    groups = defaultdict(list)
    for finding in findings:
        groups[finding.code, finding.cause, finding.days, finding.rows].append(finding)
    return list(groups.values())


def _worded(alike: Sequence[Finding], folder: Path) -> str:
    """Word like findings as one, with each choice of their remedies as lines of a config."""
    finding = replace(
        alike[0], source=name_some([each.source.removeprefix(f"{folder}{os.sep}") for each in alike])
    )
    remedies = [each.remedy for each in alike if each.remedy]
    blocks = []
    for choices in zip(*(remedy.choices for remedy in remedies), strict=False):
        if config := reduce(_joined, (Remedy("", choice).config() for choice in choices)):
            text = yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None)
            blocks.append(textwrap.indent(text.rstrip(), "    "))
    if not blocks:
        return str(finding)
    return f"{replace(finding, remedy=Remedy(remedies[0].advice))}\n" + "\n  or\n".join(blocks)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
