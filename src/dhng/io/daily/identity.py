"""Which series a file holds when its header does not say: by its name and its values together."""

import re
from collections.abc import Iterable
from pathlib import PurePath
from urllib.parse import unquote

import pandas as pd

TOTAL_INDEX = "total_return_index"
# Each series by its role: what it is, and its names at the vendors of dhng.io.vendors.daily, without _FILLER.
_KNOWN = {
    "close": ("the S&P 500 price index", "spx gspc sp500 sandp500 inx sp50 spcomp sp500composite"),
    TOTAL_INDEX: (
        "the S&P 500 total return index",
        "sp500tr spxt spxtr sptr gspctr sp50r sp500totalreturn spxtotalreturn",
    ),
    "rate_percent": ("the T-bill rate", "dtb3 irx usgg3m frtbs3m"),
    "vix": ("the VIX", "vix vixcls vixclose vixcurrent vixarchive vixhistory cboevix"),
    "vix9d": ("VIX9D", "vxst"),
    "vix3m": ("VIX3M", "vxv vxvcls"),
    "vix6m": ("VIX6M", "vxmt"),
    "skew": ("Cboe's SKEW", "skew skewx"),
    "other_volatility": (
        "a volatility index other than the VIX",
        "vvix vxo vxocls vxn vxncls vxd vxdcls rvx rvxcls",
    ),
}
DESCRIPTIONS = {role: description for role, (description, _) in _KNOWN.items()}
ROLE_OF_SYMBOL = {symbol: role for role, (_, symbols) in _KNOWN.items() for symbol in symbols.split()}
TERM_STRUCTURE = ("vix9d", "vix3m", "vix6m")
RETURNS = ("total_return", "price_return")
UNKNOWN = "value"
# The roles that can meet each need of a run, of which the first is that of a lone column of levels.
ROLES = {
    "index": ("close",),
    "total_return": ("total_return_index", "total_return"),
    "rate": ("rate_percent",),
    **{role: (role,) for role in ("vix", *TERM_STRUCTURE, "skew")},
}

_FILLER = re.compile(
    r"history|historical|data|daily|index|prices?|yahoo|cboe|fred|copy|of|to|simulated|(?!500$)\d+"
)
_TENOR = re.compile(r"vix[\W_]*(\d{1,2})[\W_]*([dmy])(?:ays?|onths?|ears?)?(?![a-z])")

# The mean close of every fifth year, to two figures.
_LANDMARKS = pd.DataFrame(
    {
        "close": [330, 540, 1400, 1200, 1100, 2100, 3200],
        TOTAL_INDEX: [370, 690, 2000, 1800, 1900, 3800, 6600],
    },
    range(1990, 2021, 5),
)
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
    years = values.groupby(values.index.year)
    misses = (_LANDMARKS.rdiv(years.mean()[years.count() > 240], axis=0) - 1).dropna().abs()
    fitting = misses.columns[misses.max() < _LANDMARK_TOLERANCE]
    return fitting[0] if len(misses) > 1 and len(fitting) else None
