"""Saving what an address sends, with retries and limits, once a run's readers have accepted it."""

import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import requests
from tqdm import tqdm

from dhng.errors import InputError
from dhng.files import atomic
from dhng.io.daily.identity import DESCRIPTIONS
from dhng.io.daily.series_file import SeriesFile
from dhng.io.download.sources import Address, PublicSource
from dhng.io.formats.opening import open_tables
from dhng.io.manifest import checksum
from dhng.io.monthly.layouts import PUBLICATIONS
from dhng.io.vendors.minneapolis import read_densities
from dhng.settings.config import DEFAULTS

LAST_DAY = DEFAULTS.sample.end
MAX_BYTES = 2**28
# A transfer that trickles on for this many timeouts is given up.
_TIMEOUTS_PER_TRANSFER = 20
_LONGEST_PAUSE = 60.0
_PASSING_STATUSES = (408, 425, 429, 500, 502, 503, 504)
_SILENT_SECONDS = 5.0  # before the user is told what a download waits for


class OutageError(InputError):
    """A fault that may pass. `pause` is how long the server asked to be left alone."""

    def __init__(self, cause: str, pause: float = 0.0, is_silence: bool = False) -> None:
        super().__init__(cause)
        self.pause = pause
        self.is_silence = is_silence


def download(
    source: PublicSource,
    address: Address,
    folder: Path,
    *,
    timeout: float = 30.0,
    retries: int = 3,
    pause: float = 1.0,
    say: Callable[[str], None] = lambda message: None,
) -> Path:
    """Save the file in `folder`, once it has been read as what it should be. A failure changes nothing.

    The `pause` in seconds doubles with each retry, of which `say` is told, as it is of a long wait. A server
    that stays silent gets no retry if the source has a later address.
    """
    with tempfile.TemporaryDirectory() as apart:
        reply = Path(apart, address.file)
        for attempt in range(retries + 1):
            try:
                _transfer(address, reply, timeout, say)
                break
            except OutageError as error:
                if attempt == retries or (error.is_silence and address != source.addresses[-1]):
                    cause = f"{error} (try {attempt + 1} of {retries + 1})"
                    raise OutageError(f"{address.url}: {cause}") from None
                wait = min(max(pause * 2**attempt, error.pause), _LONGEST_PAUSE)
                say(f"{address.file}: {error}; trying again in {wait:g} s")
                time.sleep(wait)
        try:
            if address.convert:
                address.convert(reply)
            fault = _fault(source, reply)
        except InputError as error:
            fault = str(replace(error.finding, source="the reply"))
        if fault:
            raise InputError(f"{address.url}: did not send {address.file}, so nothing was saved: {fault}")
        with atomic(folder / address.file) as partial:
            shutil.copyfile(reply, partial)
    return folder / address.file


def _transfer(address: Address, path: Path, timeout: float, say: Callable[[str], None]) -> None:
    deadline = time.monotonic() + _TIMEOUTS_PER_TRANSFER * timeout
    headers = {"User-Agent": address.user_agent} if address.user_agent else None
    host = address.url.split("/")[2]
    waiting = f"{address.file}: waiting for {host}; it is given up after {timeout:g} s of silence"
    notice = threading.Timer(_SILENT_SECONDS, say, [waiting])
    notice.start()
    try:
        with requests.get(address.url, headers=headers, stream=True, timeout=timeout) as reply:
            answer = f"the server answered {reply.status_code} {reply.reason}"
            if reply.status_code in _PASSING_STATUSES:
                asked = reply.headers.get("Retry-After", "")
                raise OutageError(answer, float(asked) if asked.isdigit() else 0.0)
            if reply.status_code != requests.codes.ok:
                raise InputError(f"{address.url}: {answer}")
            length = reply.headers.get("Content-Length", "")
            total = int(length) if length.isdigit() and "Content-Encoding" not in reply.headers else None
            # disable=None shows the bar on a terminal only.
            bar = tqdm(desc=address.file, total=total, unit="B", unit_scale=True, leave=False, disable=None)
            with path.open("wb") as file, bar:
                for chunk in reply.iter_content(2**12):
                    bar.update(file.write(chunk))
                    if file.tell() > MAX_BYTES:
                        raise InputError(f"{address.url}: sent more than the limit of {MAX_BYTES >> 20} MiB")
                    if time.monotonic() > deadline:
                        raise OutageError("the transfer was too slow")
    except requests.exceptions.SSLError:
        raise InputError(f"{address.url}: no secure connection could be verified") from None
    except requests.Timeout:
        raise OutageError(f"no answer within {timeout:g} s", is_silence=True) from None
    except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
        raise OutageError("the connection failed, stalled or was cut") from None
    except requests.RequestException as error:
        raise InputError(f"{address.url}: {error}") from None
    finally:
        notice.cancel()


def _fault(source: PublicSource, path: Path) -> str:
    """Say why a file is not this source, if so. It must have its final name, which hints at what it holds."""
    if source.sha256:
        found = checksum(path)
        return "" if found == source.sha256 else f"it has the SHA-256 {found}, and not {source.sha256}"
    tables = open_tables(path)
    if source.role == "densities":
        read_densities(tables[0])
        return ""
    if kind := PUBLICATIONS.get(source.role):
        has_values = any(len(kind.read(table, DEFAULTS.predictors)) for table in filter(kind.fits, tables))
        return "" if has_values else "it has none of the expected columns"
    file = SeriesFile(tables[0]).take_all()
    if source.role not in file.columns:
        return f"it does not hold {DESCRIPTIONS[source.role]}"
    values = file.columns[source.role].values.dropna()
    if not file.is_daily:
        return "it has no row for most days"
    first, last = values.index[[0, -1]].strftime("%Y-%m-%d")
    if source.since and first > source.since:
        return f"it starts on {first}, and not by {source.since}"
    if source.since and last < LAST_DAY:
        return f"it ends on {last}, before {LAST_DAY}"
    return ""
