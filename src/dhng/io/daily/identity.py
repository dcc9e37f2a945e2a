"""Which series a file holds when its header does not say: by its name and its values together."""

import re
from collections.abc import Iterable
from pathlib import PurePath
from urllib.parse import unquote

import pandas as pd

DESCRIPTIONS = {
    "close": "the S&P 500 price index",
    "total_return_index": "the S&P 500 total return index",
    "rate_percent": "the T-bill rate",
    "vix": "the VIX",
    "vix9d": "VIX9D",
    "vix3m": "VIX3M",
    "vix6m": "VIX6M",
    "skew": "Cboe's SKEW",
    "other_volatility": "a volatility index other than the VIX",
}
TERM_STRUCTURE = ("vix9d", "vix3m", "vix6m")
TOTAL_INDEX = "total_return_index"
RETURNS = ("total_return", "price_return")
UNKNOWN = "value"
# The roles that can meet each need of a run, of which the first is that of a lone column of levels.
ROLES = {
    "index": ("close",),
    "total_return": ("total_return_index", "total_return"),
    "rate": ("rate_percent",),
    **{role: (role,) for role in ("vix", *TERM_STRUCTURE, "skew")},
}

# Tickers and names at Yahoo, Cboe, FRED, Bloomberg, Datastream, FactSet and investing.com, without _FILLER.
_SYMBOLS = {
    "close": "spx gspc sp500 sandp500 inx sp50 spcomp sp500composite",
    "total_return_index": "sp500tr spxt spxtr sptr gspctr sp50r sp500totalreturn spxtotalreturn",
    "rate_percent": "dtb3 irx usgg3m frtbs3m",
    "vix": "vix vixcls vixclose vixcurrent vixarchive vixhistory cboevix",
    "vix9d": "vxst",
    "vix3m": "vxv vxvcls",
    "vix6m": "vxmt",
    "skew": "skew skewx",
    "other_volatility": "vvix vxo vxocls vxn vxncls vxd vxdcls rvx rvxcls",
}
ROLE_OF_SYMBOL = {symbol: role for role, symbols in _SYMBOLS.items() for symbol in symbols.split()}
_FILLER = re.compile(
    r"history|historical|data|daily|index|prices?|yahoo|cboe|fred|copy|of|to|simulated|(?!500$)\d+"
)
_TENOR = re.compile(r"vix[\W_]*(\d{1,2})[\W_]*([dmy])(?:ays?|onths?|ears?)?(?![a-z])")

# A year's mean close of the price and total return indices, to two figures.
_LANDMARKS = {
    1990: (330, 370),
    1995: (540, 690),
    2000: (1400, 2000),
    2005: (1200, 1800),
    2010: (1100, 1900),
    2015: (2100, 3800),
    2020: (3200, 6600),
}
_LANDMARK_TOLERANCE = 0.045
# Cboe's files hold an index's whole history, so the first day tells them apart.
_FIRST_DAYS = {"1990-01-02": "vix", "2011-01-04": "vix9d", "2009-09-18": "vix3m", "2008-01-02": "vix6m"}


def role_of_symbol(text: str) -> str | None:
    """Return the series that a column's name, or a file's without its suffixes, stands for."""
    text = re.sub(r"cboe[\W_]+volatility", "vix", unquote(text).lower())
    if (tenor := _TENOR.search(text)) and (role := f"vix{tenor[1]}{tenor[2]}") != "vix30d":
        return role if role in TERM_STRUCTURE else "other_volatility"
    for part in (text, *re.findall(r"\((.+?)\)", text)):
        words = [word for word in re.findall(r"[a-z0-9]+", part) if not _FILLER.fullmatch(word)]
        if "".join(words) in ROLE_OF_SYMBOL:
            return ROLE_OF_SYMBOL["".join(words)]
    return None


def first_role(cells: Iterable[str]) -> str | None:
    return next(filter(None, map(role_of_symbol, cells)), None)


def role_of_name(name: str) -> str | None:
    return role_of_symbol(re.sub(r"(\.[a-z][a-z0-9]*)+$", "", PurePath(name).name.lower()))


def role_of_values(values: pd.Series, is_cboe: bool) -> str | None:
    """Return the series that these closes can only be, if any."""
    if 3 < values.median() < 100 and values.max() < 400:  # could be annual volatilities in percent
        role = _FIRST_DAYS.get(f"{values.index[0]:%Y-%m-%d}")
        # A share's price can start on the same day, but it does not both jump about and stay in range.
        jumpy = len(values) > 250 and values.pct_change().std() > 0.04 and values.between(8, 100).all()
        return role if is_cboe or (role == "vix" and jumpy) else None
    years = values.groupby(values.index.year).agg(["mean", "count"])
    means = {year: years["mean"][year] for year in _LANDMARKS if years["count"].get(year, 0) > 240}
    for position, role in enumerate(("close", "total_return_index")):
        misses = [abs(mean / _LANDMARKS[year][position] - 1) for year, mean in means.items()]
        if len(misses) > 1 and max(misses) < _LANDMARK_TOLERANCE:
            return role
    return None
