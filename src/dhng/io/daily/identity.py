"""Which series a ticker stands for, in a header or in a file's name."""

import re
from collections.abc import Iterable
from pathlib import PurePath
from urllib.parse import unquote

TOTAL_INDEX = "total_return_index"
# Each series by its role: what it is, and its tickers at the vendors, without the words of _FILLER.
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
# The roles of the columns that can supply each series of a run. A lone column of levels takes the first.
ROLES = {
    "index": ("close",),
    "total_return": ("total_return_index", "total_return"),
    "rate": ("rate_percent",),
    "vix": ("vix",),
    "vix9d": ("vix9d",),
    "vix3m": ("vix3m",),
    "vix6m": ("vix6m",),
    "skew": ("skew",),
}

_FILLER = re.compile(
    r"history|historical|data|daily|index|prices?|yahoo|cboe|fred|copy|of|to|simulated|(?!500$)\d+"
)
_TENOR = re.compile(r"vix[\W_]*(\d{1,2})[\W_]*([dmy])(?:ays?|onths?|ears?)?(?![a-z])")


def role_of_symbol(text: str) -> str | None:
    """Return the series that a column's name, or a file's without its suffixes, stands for."""
    text = re.sub(r"cboe[\W_]+volatility", "vix", unquote(text).lower())
    if tenor := _TENOR.search(text):
        role = f"vix{tenor[1]}{tenor[2]}"
        if role != "vix30d":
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
