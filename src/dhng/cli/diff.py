"""dhng diff: the numbers in which two runs differ."""

import argparse

from dhng.report.diff import changes, read_run


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The exit code is 1 if any number is beyond its tolerance (see docs/scorecard.md)."
    parser.add_argument("folder", metavar="RUN", help="the results folder of a run")
    parser.add_argument(
        "other", metavar="OTHER", help="that of an earlier run, or a copy of its four CSV files"
    )


def run(arguments: argparse.Namespace) -> int:
    now = read_run(arguments.folder)
    before = read_run(arguments.other)
    moved = changes(now, before)
    beyond = [change for change in moved if change.is_beyond_tolerance]
    within = [change for change in moved if not change.is_beyond_tolerance]
    for heading, listed in (("Within tolerance:", within), ("Beyond tolerance:", beyond)):
        if listed:
            print(heading, *listed, sep="\n  ")
    total = len(now.keys() | before.keys())
    print(f"Of {total:,} numbers, {len(moved):,} changed, and {len(beyond):,} did so beyond tolerance.")
    return 1 if beyond else 0
