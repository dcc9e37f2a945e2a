"""The public sources: where each is, what a run loses without it, and how to get it by hand."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from dhng import __version__
from dhng.io.download.conversions import chart_to_csv, release_to_csv
from dhng.io.vendors import coefficients

MIRROR_VARIABLE = "DHNG_MIRROR"
_REGRESSIONS = "the regressions on its variables are left out"


@dataclass(frozen=True)
class Address:
    """What `url` sends is saved as `file`, once `convert` has rewritten it as CSV."""

    file: str
    url: str
    convert: Callable[[Path], None] | None = None
    user_agent: str = ""


@dataclass(frozen=True)
class PublicSource:
    """A public file.

    role       what it must hold
    addresses  where to fetch it, tried in turn
    by_hand    how a user can get it without dhng
    loss       what a run lacks without it; empty if every run needs it
    since      for a series of the market, the day by which it must start
    sha256     for a file that never changes
    credit     its authors, if they are not its publisher
    """

    role: str
    addresses: tuple[Address, ...]
    by_hand: str
    loss: str = ""
    since: str = ""
    sha256: str = ""
    credit: str = ""

    def at(self, mirror: str | None) -> "PublicSource":
        if not mirror:
            return self
        moved = (replace(address, url=f"{mirror.rstrip('/')}/{address.file}") for address in self.addresses)
        return replace(self, addresses=tuple(moved))


def _cboe(symbol: str) -> Address:
    file = f"{symbol}_History.csv"
    return Address(file, f"https://cdn.cboe.com/api/global/us_indices/daily_prices/{file}")


def _fred(series: str) -> Address:
    return Address(f"{series}.csv", f"https://fred.stlouisfed.org/graph/fredgraph.csv?id={series}")


def _yahoo(symbol: str) -> Address:
    # With range=max in place of the two periods, Yahoo sends months or quarters.
    query = "period1=0&period2=9999999999&interval=1d"
    url = f"https://query1.finance.yahoo.com/v8/finance/chart/%5E{symbol}?{query}"
    # Yahoo refuses the User-Agent of requests. Others get that one, as FRED stalls those it does not know.
    return Address(f"{symbol}.csv", url, chart_to_csv, f"Mozilla/5.0 (compatible; dhng/{__version__})")


def _direct(role: str, *addresses: Address, **details: str) -> PublicSource:
    """Describe a source that a browser can fetch from its first address."""
    by_hand = f"open {addresses[0].url} in a browser, and save it as {addresses[0].file}"
    return PublicSource(role, addresses, by_hand, **details)


def _file(role: str, url: str, page: str, file: str = "", loss: str = _REGRESSIONS) -> PublicSource:
    """Describe a file to which `page` links. The page is likelier to last than the file's address."""
    file = file or url.rpartition("/")[2]
    return PublicSource(role, (Address(file, url),), f"save {file}, or its successor, from {page}", loss)


def _survey(role: str, variable: str) -> PublicSource:
    site = "https://www.philadelphiafed.org/"
    folder = f"{site}-/media/FRBP/Assets/Surveys-And-Data/survey-of-professional-forecasters/data-files/files"
    page = f"{site}surveys-and-data/real-time-data-research/individual-forecasts"
    return _file(role, f"{folder}/Individual_{variable}.xlsx", page)


_FIRST_DAY = "1990-01-02"
_DAY_BEFORE = "1989-12-29"
_H15 = Address(
    "DTB3_H15.csv", "https://www.federalreserve.gov/releases/h15/data/FRB_h15_xml.zip", release_to_csv
)
_SURFACE = "Time_series_of_betas_random.csv"  # real, despite its name
_SURFACE_COPIES = tuple(
    Address(_SURFACE, f"https://raw.githubusercontent.com/cpmendoza/{commit}/data/raw/{_SURFACE}")
    for commit in (
        "DeepHedging_JIVR/77b29fdf77dc83a4c1b6340ae5f118d75cb96866",
        "deep-hedging_with_options/64aef8c35b3cc4d31de8c499e2cc9e9f23fb5b3d",
    )
)
_TERM = "dhng.load_data(terms=True) lacks this horizon; no run needs it"

SOURCES = {
    "index": _direct("close", _cboe("SPX"), _yahoo("GSPC"), since=_DAY_BEFORE),
    "vix": _direct("vix", _cboe("VIX"), _fred("VIXCLS"), since=_FIRST_DAY),
    "rate": _direct("rate_percent", _fred("DTB3"), _H15, since=_FIRST_DAY),
    "total_return": PublicSource(
        "total_return_index",
        (_yahoo("SP500TR"),),
        "save the daily history of ^SP500TR from Yahoo Finance. After `pip install yfinance`, run: "
        "python -c \"import yfinance; yfinance.Ticker('^SP500TR').history(period='max')"
        ".to_csv('SP500TR.csv')\"",
        loss="a fixed dividend yield is added to the price return, and the results are marked as a proxy",
        since=_DAY_BEFORE,
    ),
    "surface": _direct(
        "surface",
        *_SURFACE_COPIES,
        loss="the options are simulated, unless the folder has quotes",
        sha256="f86230a4c25e843bcae435abb12199f4b3971b54840e08f103718086787bec23",
        credit=f"{coefficients.CREDIT}, doi:10.1002/fut.22364",
    ),
    "vix9d": _direct("vix9d", _cboe("VIX9D"), loss=_TERM),
    "vix3m": _direct("vix3m", _cboe("VIX3M"), loss=_TERM),
    "vix6m": _direct("vix6m", _cboe("VIX6M"), loss=_TERM),
    "skew": _direct("skew", _cboe("SKEW"), loss="the models' skewness is not compared with Cboe's"),
    "densities": _file(
        "densities",
        "https://www.minneapolisfed.org/-/media/files/banking/mpd/mpd_stats.csv",
        "https://www.minneapolisfed.org/banking/current-and-historical-market--based-probabilities",
        loss="the models' densities are not compared with the Minneapolis Fed's",
    ),
    "goyal_welch": _file(
        "goyal_welch",
        "https://docs.google.com/spreadsheets/d/10_nkOkJPvq4eZgNl-1ys63PzhbnM3S2y/export?format=xlsx",
        "https://sites.google.com/view/agoyal145",
        "Data2024.xlsx",
    ),
    "sentiment": _file(
        "sentiment",
        "https://pages.stern.nyu.edu/~jwurgler/data/SENTIMENT.xlsx",
        "https://pages.stern.nyu.edu/~jwurgler/",
    ),
    "policy_uncertainty": _file(
        "policy_uncertainty",
        "https://www.policyuncertainty.com/media/US_Policy_Uncertainty_Data.xlsx",
        "https://www.policyuncertainty.com/us_monthly.html",
    ),
    "spf_unemployment": _survey("dispersion_unemp", "UNEMP"),
    "spf_gdp": _survey("dispersion_gdp", "RGDP"),
}
