"""Fetching the public sources. Nothing else in dhng touches a network."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import requests
from tqdm import tqdm

from dhng import __version__
from dhng.data.daily.identity import DESCRIPTIONS, role_of_values
from dhng.data.daily.layouts import read_layout
from dhng.data.daily.settings import MarketSettings
from dhng.data.monthly import layouts as monthly
from dhng.data.monthly.settings import PredictorSettings
from dhng.data.tables import open_tables
from dhng.errors import InputError
from dhng.files import atomic

MAX_BYTES = 2**28
# A transfer that trickles on for this many timeouts is given up.
_TIMEOUTS_PER_TRANSFER = 20
_LONGEST_PAUSE = 60.0
_PASSING_STATUSES = (408, 425, 429, 500, 502, 503, 504)

_CBOE = "https://cdn.cboe.com/api/global/us_indices/daily_prices/"
_SURVEY = (
    "https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/"
    "survey-of-professional-forecasters/data-files/files/"
)


@dataclass(frozen=True)
class Source:
    """`role` is what the file must hold, as its reader names it. `instructions` stand in for a `url`."""

    file: str
    role: str
    url: str = ""
    instructions: str = ""


def _yahoo(symbol: str, role: str) -> Source:
    return Source(
        f"{symbol}.csv",
        role,
        instructions=f"save the daily history of ^{symbol} from Yahoo Finance, from December 1989 or "
        "earlier. With the yfinance package: "
        f"yfinance.Ticker('^{symbol}').history(period='max').to_csv('{symbol}.csv'). "
        "CRSP's dsp500 can stand in for it (docs/data.md)",
    )


SOURCES = {
    "vix": Source("VIX_History.csv", "vix", _CBOE + "VIX_History.csv"),
    "vix9d": Source("VIX9D_History.csv", "vix9d", _CBOE + "VIX9D_History.csv"),
    "vix3m": Source("VIX3M_History.csv", "vix3m", _CBOE + "VIX3M_History.csv"),
    "vix6m": Source("VIX6M_History.csv", "vix6m", _CBOE + "VIX6M_History.csv"),
    "rate": Source("DTB3.csv", "rate_percent", "https://fred.stlouisfed.org/graph/fredgraph.csv?id=DTB3"),
    "sentiment": Source(
        "SENTIMENT.xlsx", "sentiment", "https://pages.stern.nyu.edu/~jwurgler/data/SENTIMENT.xlsx"
    ),
    "policy_uncertainty": Source(
        "US_Policy_Uncertainty_Data.xlsx",
        "policy_uncertainty",
        "https://www.policyuncertainty.com/media/US_Policy_Uncertainty_Data.xlsx",
    ),
    "spf_unemployment": Source(
        "Individual_UNEMP.xlsx", "dispersion_unemp", _SURVEY + "Individual_UNEMP.xlsx"
    ),
    "spf_gdp": Source("Individual_RGDP.xlsx", "dispersion_gdp", _SURVEY + "Individual_RGDP.xlsx"),
    "index": _yahoo("GSPC", "close"),
    "total_return": _yahoo("SP500TR", "total_return_index"),
    "goyal_welch": Source(
        "Data2024.xlsx",
        "goyal_welch",
        instructions="save the workbook of Goyal, Welch and Zafirov's predictors, under any name, from "
        "https://sites.google.com/view/agoyal145",
    ),
}


class _PassingError(Exception):
    """Another try may succeed. `pause` is how long the server asked to be left alone."""

    def __init__(self, cause: str, pause: float = 0.0) -> None:
        super().__init__(cause)
        self.pause = pause


def download(
    source: Source,
    folder: Path,
    *,
    timeout: float = 30.0,
    retries: int = 3,
    pause: float = 1.0,
    say: Callable[[str], None] | None = None,
) -> Path:
    """Save the source in `folder`, once it has been read as what it should be. A failure changes nothing.

    The `pause` in seconds doubles with each retry. With `say`, progress and retries are shown.
    """
    target = folder / source.file
    with atomic(target) as partial:
        for attempt in range(retries + 1):
            try:
                _transfer(source, partial, timeout, show_progress=say is not None)
                break
            except _PassingError as error:
                if attempt == retries:
                    raise InputError(f"{source.url}: {error} (try {attempt + 1} of {retries + 1})") from None
                wait = min(max(pause * 2**attempt, error.pause), _LONGEST_PAUSE)
                if say:
                    say(f"{source.file}: {error}; trying again in {wait:g} s")
                time.sleep(wait)
        try:
            _validate(source, partial)
        except InputError as error:
            cause = str(error).replace(str(partial), "the reply")
            raise InputError(
                f"{source.url}: did not send {source.file}, so nothing was saved: {cause}"
            ) from None
    return target


def _transfer(source: Source, path: Path, timeout: float, show_progress: bool) -> None:
    deadline = time.monotonic() + _TIMEOUTS_PER_TRANSFER * timeout
    headers = {"User-Agent": f"dhng/{__version__}"}
    try:
        with requests.get(source.url, headers=headers, stream=True, timeout=timeout) as reply:
            _check_status(source.url, reply)
            length = reply.headers.get("Content-Length", "")
            total = int(length) if length.isdigit() and "Content-Encoding" not in reply.headers else None
            # disable=None shows the bar on a terminal only.
            style = {
                "unit": "B",
                "unit_scale": True,
                "leave": False,
                "disable": None if show_progress else True,
            }
            with path.open("wb") as file, tqdm(desc=source.file, total=total, **style) as bar:
                for chunk in reply.iter_content(2**12):
                    bar.update(file.write(chunk))
                    if file.tell() > MAX_BYTES:
                        raise InputError(f"{source.url}: sent more than the limit of {MAX_BYTES >> 20} MiB")
                    if time.monotonic() > deadline:
                        raise _PassingError("the transfer was too slow")
    except requests.exceptions.SSLError:
        raise InputError(f"{source.url}: no secure connection could be verified") from None
    except requests.Timeout:
        raise _PassingError(f"no answer within {timeout:g} s") from None
    except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
        raise _PassingError("the connection failed, stalled or was cut") from None
    except requests.RequestException as error:
        raise InputError(f"{source.url}: {error}") from None


def _check_status(url: str, reply: requests.Response) -> None:
    cause = f"the server answered {reply.status_code} {reply.reason}"
    if reply.status_code in _PASSING_STATUSES:
        asked = reply.headers.get("Retry-After", "")
        raise _PassingError(cause, float(asked) if asked.isdigit() else 0.0)
    if reply.status_code != requests.codes.ok:
        raise InputError(f"{url}: {cause}; the address may have changed, so try it in a browser")


def _validate(source: Source, path: Path) -> None:
    tables = open_tables(path)
    if source.role in monthly.SOURCES:
        kind = monthly.SOURCES[source.role]
        if not any(len(kind.read(table, PredictorSettings())) for table in tables if kind.fits(table)):
            raise InputError(f"{path}: has none of the expected columns")
        return
    file = read_layout(tables[0], MarketSettings(), source.role)
    values = file.series.get(source.role)
    if file.layout not in ("cboe", "fred") or values is None:
        raise InputError(f"{path}: does not hold {DESCRIPTIONS[source.role]}")
    if file.layout == "cboe" and (found := role_of_values(values, is_cboe=True)) not in (source.role, None):
        raise InputError(f"{path}: holds {DESCRIPTIONS[str(found)]}")
