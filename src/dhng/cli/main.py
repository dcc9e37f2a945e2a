"""The entry point of the dhng command."""

import argparse
import gc
import importlib
import os
import sys
import warnings
from collections.abc import Sequence

from dhng import __version__
from dhng.errors import InputError
from dhng.messages import describe, say

# Each is a module of this package with `configure(parser)` and `run(arguments)`. Only the chosen one is
# imported, which keeps every command quick to start.
COMMANDS = {
    "price": "price European options from a CSV file",
    "fit": "estimate a model from returns and a volatility index or options",
    "filter": "filter h and eta with given parameters, or bring a saved fit up to date",
    "smile": "print the model's volatility beside the market's, for a chain of options",
    "read": "print a vendor's file as tidy CSV",
    "select": "print the paper's daily selection of options",
    "check": "list what a data folder's files are taken for, and every problem with them",
    "download": "fetch the public data",
    "reproduce": "run the whole replication in the current folder",
    "diff": "list the numbers in which two runs differ",
}


def build_parser(command: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dhng", description="Option pricing with time-varying volatility risk aversion."
    )
    parser.add_argument("--version", action="version", version=f"dhng {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        # With abbreviations, a mistaken --rate would pass for --rate-unit.
        subparser = subparsers.add_parser(
            name, help=summary, description=summary[0].upper() + summary[1:], allow_abbrev=False
        )
        if name == command:
            module = importlib.import_module(f"dhng.cli.{name}")
            module.configure(subparser)
            subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    command = words[0] if words else None
    given = argparse.Namespace()
    if command == "reproduce":  # argparse cannot take words both before an option and after --
        end = words.index("--") if "--" in words else len(words)
        given.passed_on = words[end + 1 :]
        words = words[:end]
    arguments = build_parser(command).parse_args(words, given)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            return arguments.run(arguments) or 0
    except BrokenPipeError:
        # The reader, such as `head`, has gone. Keep Python from complaining when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError) as error:
        say(f"error: {describe(error)}")
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    return 1


def entry_point() -> int:
    """Run the command, with little garbage collection: among the libraries' objects it slows the start."""
    gc.set_threshold(200_000)
    try:
        return main()
    finally:
        gc.freeze()
