"""dhng download: fetch the public data, or a subscriber's from WRDS, into the data folder."""

import argparse
import math
import os
import re
import warnings
from contextlib import closing
from datetime import date
from pathlib import Path

from dhng.errors import InputError
from dhng.io.download.sources import MIRROR_VARIABLE, SOURCES, PublicSource
from dhng.io.download.transfer import OutageError, download
from dhng.io.download.wrds_tables import FIRST_YEAR, extracts
from dhng.io.market import load_data
from dhng.labels import is_simulated
from dhng.messages import say

WRDS = "wrds"
_PAPER_YEARS = f"{FIRST_YEAR}-2021"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="*",
        metavar="SOURCE",
        help=f"{', '.join(SOURCES)} (default: all of these); or {WRDS}, for CRSP and OptionMetrics",
    )
    parser.add_argument("--data", type=Path, default=Path("data"), metavar="DIR", help="default: data")
    parser.add_argument("--list", action="store_true", help="print each source's address, and fetch nothing")
    parser.add_argument("--force", action="store_true", help="replace files that are already there")
    parser.add_argument(
        "--retries", type=int, default=3, metavar="N", help="retries of each file (default: 3)"
    )
    parser.add_argument(
        "--quiet", action="store_true", help="report only failures, long waits and the outcome"
    )
    public = parser.add_argument_group("the public sources")
    public.add_argument(
        "--allow-missing",
        action="store_true",
        help="succeed despite a failure, unless the folder lacks a series that every run needs",
    )
    public.add_argument("--timeout", type=float, default=30, metavar="SECONDS", help="default: 30")
    public.add_argument(
        "--mirror",
        default=os.environ.get(MIRROR_VARIABLE),
        metavar="URL",
        help=f"fetch URL/FILE in place of each publisher's address (default: ${MIRROR_VARIABLE})",
    )
    wrds = parser.add_argument_group(WRDS, "The password comes from ~/.pgpass, or else is asked for.")
    wrds.add_argument("--user", metavar="NAME", help="default: the one in ~/.pgpass")
    wrds.add_argument(
        "--years",
        default=_PAPER_YEARS,
        metavar="FROM-TO",
        help=f"the years of options (default: {_PAPER_YEARS})",
    )
    wrds.add_argument("--host", help="the host of a tunnel or a copy, in place of WRDS's server")
    wrds.add_argument("--port", type=int, metavar="N", help="the port of that tunnel or copy")


def run(arguments: argparse.Namespace) -> int:
    names = list(dict.fromkeys(arguments.sources or SOURCES))
    if unknown := [name for name in names if name not in (*SOURCES, WRDS)]:
        raise InputError(f"unknown source {unknown[0]!r}; choose from {', '.join(SOURCES)}, {WRDS}")
    if not 0 < arguments.timeout < math.inf or arguments.retries < 0:
        raise InputError("--timeout must be positive, and --retries must not be negative")
    if arguments.mirror and not re.fullmatch(r"https?://\S+", arguments.mirror):
        raise InputError(
            f"--mirror or {MIRROR_VARIABLE} must be an address that starts with http:// or https://"
        )
    sources = {name: SOURCES[name].at(arguments.mirror) for name in names if name != WRDS}
    years = _years(arguments.years)
    if arguments.list:
        for name, source in sources.items():
            for address in source.addresses:
                print(f"{name:<19} {address.file:<32} {address.url}")
        if WRDS in names:
            for extract in extracts(years):
                file = f"{WRDS}/{extract.name}.parquet"
                print(f"{WRDS:<19} {file:<32} {' or '.join(extract.tables)}")
        return 0
    arguments.data.mkdir(parents=True, exist_ok=True)
    public_is_good = not sources or _get_public(sources, arguments)
    wrds_is_good = WRDS not in names or _get_wrds(years, arguments)
    return 0 if public_is_good and wrds_is_good else 1


def _get_public(sources: dict[str, PublicSource], arguments: argparse.Namespace) -> bool:
    if arguments.quiet:
        say(f"downloading the public data into the folder {arguments.data}")
    down: set[str] = set()
    failed = [name for name, source in sources.items() if not _get(name, source, arguments, down)]
    say(f"{len(sources) - len(failed)} of {len(sources)} public sources are in the folder {arguments.data}")
    if not failed:
        return True
    is_good = arguments.allow_missing and (
        all(sources[name].loss for name in failed) or _has_market(arguments.data)
    )
    opening = "going on;" if is_good else "error:"
    say(f"{opening} not fetched: {', '.join(failed)}")
    return is_good


def _get(name: str, source: PublicSource, arguments: argparse.Namespace, down: set[str]) -> bool:
    """Fetch a source, and return True if the folder now has it. The hosts in `down` get no more retries."""
    tell = (lambda message: None) if arguments.quiet else say
    targets = (arguments.data / address.file for address in source.addresses)
    kept = next(filter(Path.exists, targets), None)
    if kept and not arguments.force:
        tell(f"{kept}: kept; --force fetches it again")
        return True
    for address in source.addresses:
        host = address.url.split("/")[2]
        retries = 0 if host in down else arguments.retries
        try:
            target = download(
                source, address, arguments.data, timeout=arguments.timeout, retries=retries, say=say
            )
        except InputError as error:
            say(f"{name}: {error}")
            if isinstance(error, OutageError):
                down.add(host)
        else:
            down.discard(host)
            report = tell if address is source.addresses[0] else say
            report(f"{target}: saved, {target.stat().st_size:,} bytes, from {address.url}")
            if source.credit:
                tell(f"  It is {source.credit}.")
            return True
    loss = f"Without it, {source.loss}" if source.loss else "Every run on real data needs it"
    say(f"  {kept} stays as it was." if kept else f"  {loss}.")
    say(f"  To get it by hand, for the folder {arguments.data}: {source.by_hand}")
    return False


def _has_market(folder: Path) -> bool:
    """Return True if the folder has a real market, under any names and from any vendors."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return not is_simulated(load_data(folder))
    except InputError:
        return False


def _years(text: str) -> range:
    span = re.fullmatch(r"(\d{4})(?:-(\d{4}))?", text)
    first = int(span[1]) if span else 0
    last = int(span[2]) if span and span[2] else first
    if not FIRST_YEAR <= first <= last <= date.today().year:
        raise InputError(
            f"--years must be a year, or a span such as {_PAPER_YEARS}, from {FIRST_YEAR} to this year; "
            f"not {text!r}"
        )
    return range(first, last + 1)


def _get_wrds(years: range, arguments: argparse.Namespace) -> bool:
    try:
        from dhng.io.download.wrds import Session, UnavailableError
        from dhng.io.download.wrds_login import Login
    except ImportError:
        raise InputError(
            'WRDS needs the driver in the extra wrds of dhng: pip install "psycopg[binary]"'
        ) from None
    folder = arguments.data / WRDS
    wanted = extracts(years)
    due = [item for item in wanted if arguments.force or not (folder / f"{item.name}.parquet").exists()]
    lacking: dict[str, list[str]] = {}  # tables, by cause
    if due:
        login = Login(arguments.user, arguments.host, arguments.port)
        with closing(Session(login, arguments.retries, say)) as session:
            for number, extract in enumerate(due, 1):
                target = folder / f"{extract.name}.parquet"
                try:
                    outcome = f"{target}: saved, {session.save(extract, target):,} rows"
                except UnavailableError as error:
                    lacking.setdefault(str(error), []).append(" or ".join(extract.tables))
                    outcome = f"{extract.name}: {error}"
                if not arguments.quiet:
                    say(f"[{number}/{len(due)}] {outcome}")
    count = sum((folder / f"{item.name}.parquet").exists() for item in wanted)
    outcome = f"{folder} has {count} of the {len(wanted)} tables"
    say(outcome if due else f"{outcome}; --force fetches them again")
    for cause, tables in lacking.items():
        say(f"error: not fetched, as {cause}: {', '.join(tables)}")
    return not lacking
