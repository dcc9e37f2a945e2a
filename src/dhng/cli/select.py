"""dhng select: the paper's daily selection from option files."""

import argparse
from dataclasses import replace
from datetime import date

from dhng.checks.findings import notify
from dhng.cli.reading import add_reading_arguments, load_config, split_pairs
from dhng.documents import parse_value
from dhng.errors import Finding
from dhng.files import atomic, print_frame, write_frame
from dhng.io.catalogue import Catalogue
from dhng.io.market import build_market
from dhng.messages import say
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="option files and companion tables, or folders of them"
    )
    parser.add_argument(
        "--data",
        required=True,
        metavar="DIR",
        help="the folder with the index and interest rate, and any secprd, zerocd, idxdvd and fwdprd",
    )
    parser.add_argument("--start", type=date.fromisoformat, metavar="DATE", help="the first day, YYYY-MM-DD")
    parser.add_argument("--end", type=date.fromisoformat, metavar="DATE", help="the last day")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a setting of the config section selection, such as max_dtm=90 (repeatable)",
    )
    parser.add_argument(
        "--attrition", metavar="FILE", help="write the quotes that each filter removed, by year"
    )
    parser.add_argument(
        "--manifest", metavar="FILE", help="write each option file's checksum, rows and dates"
    )
    parser.add_argument(
        "--passed", metavar="FILE", help="write every quote that passes the filters, as Parquet"
    )
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    changes = {key: parse_value(text) for key, text in split_pairs("--set", arguments.set).items()}
    config = load_config(arguments, selection=changes)
    listed = Catalogue(arguments.data, config)
    for problem in listed.problems:
        if problem.code != "unknown_layout":  # only the files that are named are taken as options
            notify(replace(problem, cause=f"{problem.cause}, and is passed over", remedy=None))
    companions = set(listed.paths("companion")) - set(listed.paths("options"))
    files = [*arguments.files, *sorted(companions)]
    start = arguments.start.isoformat() if arguments.start else None
    end = arguments.end.isoformat() if arguments.end else None
    # The days before the start are needed for the trailing dividend yield.
    market = build_market(listed, end=end, need_vix=False)
    scope = Scope(market.frame, config, start=start, end=end, ends=market.summary["ends"])
    found = build_panel(files, scope)
    if arguments.passed:
        with atomic(arguments.passed) as partial:
            found.passed.to_parquet(partial)
    for path, frame in ((arguments.attrition, found.attrition), (arguments.manifest, found.manifest)):
        if path:
            write_frame(path, frame)
    panel = found.panel
    summary = found.summary
    if "simulated" in (summary["basis"], market.summary["basis"]):
        notify(Finding("simulated", "", "this selection rests on simulated data"))
        panel = panel.assign(dhng_simulated=1)
    say(
        f"selected {summary['count']:,} of {summary['quotes_read']:,} quotes, on {summary['days']:,} of the "
        f"{summary['sessions']:,} trading days from {summary['first']} to {summary['last']}"
    )
    print_frame(panel)
