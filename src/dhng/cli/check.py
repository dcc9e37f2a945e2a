"""dhng check: what each file of a data folder is taken for, and every problem with it."""

import argparse
import io
import os
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from dhng.checks.findings import collect_findings
from dhng.cli.reproduce import read_config
from dhng.errors import Finding, Remedy, name_some
from dhng.io.catalogue import Catalogue
from dhng.io.manifest import place
from dhng.settings.config import checked_config
from dhng.study.rehearsal import rehearse
from dhng.study.run_inputs import plan_inputs


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Nothing is fitted or written. The exit code is 1 if the data would stop a run."
    parser.add_argument("folder", metavar="FOLDER", help="the data folder")
    parser.add_argument("--config", metavar="FILE", help="the run's settings, as for dhng reproduce")


def run(arguments: argparse.Namespace) -> int:
    config = checked_config(read_config(arguments.config), {"data": arguments.folder})
    inputs = None
    results: list[str] = []
    with collect_findings() as found:
        inputs = plan_inputs(config)
        print(*_file_lines(inputs.listed), "", sep="\n", flush=True)  # reading the options may take minutes
        results += rehearse(inputs)
    if inputs and not found.errors:
        print(*inputs.notices(), *results, "", sep="\n")
    warnings = _grouped(found.warnings)
    errors = _grouped(found.errors)
    for kind, groups in (("warning", warnings), ("error", errors)):
        for alike in groups:
            print(f"{kind}: {_worded(alike, Path(config.data))}\n")
    counts = f"{_count(len(errors), 'error')} and {_count(len(warnings), 'warning')}"
    if errors:
        print(f"{counts}: a run would stop. Check again after mending them, as one error can hide another.")
        return 1
    print(f"{counts}: a run would go ahead.")
    return 0


def _joined(settings: Any, more: Any) -> Any:
    """Put more settings into nested ones. Lists are joined."""
    if isinstance(settings, dict) and isinstance(more, dict):
        return settings | {key: _joined(settings.get(key), value) for key, value in more.items()}
    if isinstance(settings, list):
        return list(dict.fromkeys(settings + more))
    return more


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
    sources = [each.source.removeprefix(f"{folder}{os.sep}") for each in alike]
    finding = replace(alike[0], source=name_some(sources))
    remedies = [each.remedy for each in alike if each.remedy]
    blocks = []
    for choices in zip(*(remedy.choices for remedy in remedies), strict=False):
        if config := reduce(_joined, (Remedy("", choice).config() for choice in choices)):
            blocks.append(textwrap.indent(_as_yaml(config), "    "))
    if not blocks:
        return str(finding)
    return f"{replace(finding, remedy=Remedy(remedies[0].advice))}\n" + "\n  or\n".join(blocks)


def _as_yaml(config: dict[str, Any]) -> str:
    writer = YAML(typ="safe", pure=True)
    writer.representer.sort_base_mapping_type_on_output = False
    text = io.StringIO()
    writer.dump(config, text)
    return text.getvalue().rstrip()


def _count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"
