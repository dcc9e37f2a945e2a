"""dhng download: fetch the public data into the data folder."""

import argparse
import math
from dataclasses import replace
from pathlib import Path

from dhng.cli.job import say
from dhng.data.download import SOURCES, Source, download
from dhng.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sources", nargs="*", metavar="SOURCE", help=f"{', '.join(SOURCES)} (default: all)")
    parser.add_argument("--data", type=Path, default=Path("data"), metavar="DIR", help="default: data")
    parser.add_argument("--list", action="store_true", help="print each source's address, and fetch nothing")
    parser.add_argument("--force", action="store_true", help="replace files that are already there")
    parser.add_argument("--timeout", type=float, default=30, metavar="SECONDS", help="default: 30")
    parser.add_argument("--retries", type=int, default=3, metavar="N", help="default: 3")
    parser.add_argument("--mirror", metavar="URL", help="fetch URL/FILE in place of each publisher's address")


def run(arguments: argparse.Namespace) -> int:
    if unknown := [name for name in arguments.sources if name not in SOURCES]:
        raise InputError(f"unknown source {unknown[0]!r}; choose from {', '.join(SOURCES)}")
    if not 0 < arguments.timeout < math.inf or arguments.retries < 0:
        raise InputError("--timeout must be positive, and --retries must not be negative")
    sources = {name: _at(SOURCES[name], arguments.mirror) for name in arguments.sources or SOURCES}
    if arguments.list:
        for name, source in sources.items():
            print(f"{name:<19} {source.file:<32} {source.url or 'by hand: ' + source.instructions}")
        return 0
    failed = [name for name, source in sources.items() if not _get(source, arguments)]
    if failed:
        say(f"error: not fetched: {', '.join(failed)}")
    return 1 if failed else 0


def _at(source: Source, mirror: str | None) -> Source:
    return replace(source, url=f"{mirror.rstrip('/')}/{source.file}") if mirror and source.url else source


def _get(source: Source, arguments: argparse.Namespace) -> bool:
    """Whether nothing went wrong."""
    target = arguments.data / source.file
    if target.exists() and not (arguments.force and source.url):
        say(f"{target}: kept" + ("; --force fetches it again" if source.url else ""))
    elif not source.url:
        say(f"{target}: has no stable address. By hand, {source.instructions}")
    else:
        say(f"fetching {source.url}")
        try:
            download(source, arguments.data, timeout=arguments.timeout, retries=arguments.retries, say=say)
        except InputError as error:
            say(f"error: {error}")
            return False
        say(f"{target}: saved, {target.stat().st_size:,} bytes")
    return True
