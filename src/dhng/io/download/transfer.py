"""Saving what an address sends, with retries and limits."""

import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

import requests
from tqdm import tqdm

from dhng.errors import InputError
from dhng.files import atomic
from dhng.io.download.content import check_content
from dhng.io.download.sources import Address, PublicSource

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
        self.pause, self.is_silence = pause, is_silence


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
            check_content(source, reply)
        except InputError as error:
            cause = str(error).replace(str(reply), "the reply")
            raise InputError(
                f"{address.url}: did not send {address.file}, so nothing was saved: {cause}"
            ) from None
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
            _check_status(address.url, reply)
            length = reply.headers.get("Content-Length", "")
            total = int(length) if length.isdigit() and "Content-Encoding" not in reply.headers else None
            # disable=None shows the bar on a terminal only.
            style = {"unit": "B", "unit_scale": True, "leave": False, "disable": None}
            with path.open("wb") as file, tqdm(desc=address.file, total=total, **style) as bar:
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


def _check_status(url: str, reply: requests.Response) -> None:
    cause = f"the server answered {reply.status_code} {reply.reason}"
    if reply.status_code in _PASSING_STATUSES:
        asked = reply.headers.get("Retry-After", "")
        raise OutageError(cause, float(asked) if asked.isdigit() else 0.0)
    if reply.status_code != requests.codes.ok:
        raise InputError(f"{url}: {cause}")
