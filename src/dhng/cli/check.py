"""dhng check: what each file of a data folder is taken for, and every problem with it."""

import argparse
import os
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import yaml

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
    inputs, results = None, list[str]()
    with collect_findings() as found:
        inputs = plan_inputs(config)
        print(*_file_lines(inputs.listed), "", sep="\n", flush=True)  # reading the options may take minutes
        results += rehearse(inputs)
    if inputs and not found.errors:
        print(*inputs.notices(), *results, "", sep="\n")
    errors, warnings = _grouped(found.errors), _grouped(found.warnings)
    for kind, groups in (("warning", warnings), ("error", errors)):
        for alike in groups:
            print(f"{kind}: {_worded(alike, Path(config.data))}\n")
    counts = f"{_count(errors, 'error')} and {_count(warnings, 'warning')}"
    print(f"{counts}: a run would {'stop' if found.errors else 'go ahead'}.")
    return int(bool(found.errors))


def _file_lines(listed: Catalogue) -> Iterator[str]:
    uses: dict[str, dict[str, None]] = defaultdict(dict)
    for entry in sorted(listed.entries, key=lambda entry: entry.path):
        use = f"{entry.role} ({entry.layout})" if entry.layout else entry.role
        uses[place(entry.path, listed.folder)][use] = None
    width = min(max(map(len, uses), default=0), 60)
    yield f"{_count(list(uses), 'file')} in {listed.folder}"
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
        joined = {
            key: [*dict.fromkeys(item for choice in choices for item in choice.get(key, []))]
            if isinstance(value, list)
            else value
            for key, value in choices[0].items()
        }
        if config := Remedy("", joined).config():
            text = yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None)
            blocks.append(textwrap.indent(text.rstrip(), "    "))
    if not blocks:
        return str(finding)
    return f"{replace(finding, remedy=Remedy(remedies[0].advice))}\n" + "\n  or\n".join(blocks)


def _count(items: Sequence[object], noun: str) -> str:
    return f"{len(items)} {noun}{'s' * (len(items) != 1)}"
