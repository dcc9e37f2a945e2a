"""The publishers' layouts: how each is recognised, and how it gives the regressions' variables."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.io.formats.table import Block, Table
from dhng.settings.study import PredictorSettings

OWN_SERIES = ("survey_uncertainty", "economic_uncertainty")  # which users save under these names
_NEWS = "News_Based_Policy_Uncert_Index"
_THREE_COMPONENT = "Three_Component_Index"
_RATES = ("tbl", "AAA", "BAA", "lty", "ltr", "corpr", "infl")
_CONSUMPTION = {"durables": "consdur", "nondurables": "consnon", "services": "consserv"}
_MONTH = ("yyyymm", "yearmo", "yearmonth", "ym", "date", "dates", "observation_date", "period", "month")
_SURVEY_KEYS = ("year", "quarter", "id")
_GDP_FORMS = (("growth", 1), ("level", 1), ("level", 2))


class Publication(NamedTuple):
    """Variables that come from one file. `fits` looks at the header only.

    `read` may add a variable's other definitions, as columns named <variable>:<definition>.
    """

    description: str
    variables: tuple[str, ...]
    fits: Callable[[Table], bool]
    read: Callable[[Table, PredictorSettings], pd.DataFrame]


def _month_columns(table: Table) -> tuple[str, ...]:
    """Find the columns of the year and the month, or the one that holds both, if there are any."""
    if table.has("year", "month"):
        return "year", "month"
    return tuple(filter(table.has, _MONTH))[:1]


def _positive_numbers(block: Block, column: str) -> Floats:
    values = block.numbers(column)
    block.refuse(values <= 0, column, "must be positive")
    return values


def _first_days(block: Block, period: str, per_year: int = 12) -> np.ndarray:
    """Read the first month of each row's `year` and `period`, such as its quarter."""
    years = block.numbers("year", required=True)
    periods = block.numbers(period, required=True)
    block.refuse(~np.isin(years, range(1800, 2200)), "year", "must be from 1800 to 2199")
    block.refuse(~np.isin(periods - 1, range(per_year)), period, f"must be from 1 to {per_year}")
    return ((years - 1970) * 12 + (periods - 1) * 12 // per_year).astype(int).astype("datetime64[M]")


def _by_month(block: Block, when: tuple[str, ...], values: dict[str, Floats]) -> pd.DataFrame:
    """Tabulate each month from the first to the last, under its first day. A month left out is NaN."""
    if len(when) == 2:
        days = _first_days(block, "month")
    else:
        days = block.dates(when[0], required=True, monthly=True)
    frame = pd.DataFrame(values).assign(month=days.astype("datetime64[M]").astype("datetime64[ns]"))
    cause = "{:%Y-%m} comes again with other values; one row a month is expected"
    return block.without_repeats(frame, ["month"], cause).set_index("month").sort_index().asfreq("MS")


def is_monthly(table: Table) -> bool:
    """Return True if a table has a column of months, and is not a workbook's quarterly or annual sheet."""
    sheet = (table.sheet or "").strip().lower()
    return sheet not in ("quarterly", "annual") and bool(_month_columns(table))


def _having(*columns: str, least: int = 1) -> Callable[[Table], bool]:
    """Make the test of whether a table is monthly, and has at `least` so many of these columns."""

    def fits(table: Table) -> bool:
        return is_monthly(table) and sum(map(table.has, columns)) >= least

    return fits


def _goyal_welch(table: Table, settings: PredictorSettings) -> pd.DataFrame:
    """Derive the variables from the columns that both layouts have, and not from ready-made ratios."""
    when = _month_columns(table)
    index = table.find("price") or "Index"
    block = table.read([*when, index, "d12", "e12", "b/m", "ntis", "svar", *_RATES])
    rate = {name: block.numbers(name) for name in _RATES}
    for name, values in rate.items():
        block.refuse(np.abs(values) >= 1, name, "must be a decimal, not a percentage")
    price = _positive_numbers(block, index)
    variance = block.numbers("svar")
    block.refuse(variance < 0, "svar", "must be positive")
    variance[variance == 0] = np.nan  # the exchange was closed for some months of 1914
    variables = {
        "market_volatility": np.log(variance) / 2,
        "default_yield_spread": 100 * (rate["BAA"] - rate["AAA"]),
        "default_return_spread": 100 * (rate["corpr"] - rate["ltr"]),
        "long_term_yield": 100 * rate["lty"],
        "dividend_price": np.log(_positive_numbers(block, "d12") / price),
        "term_spread": 100 * (rate["lty"] - rate["tbl"]),
        "earnings_price": np.log(_positive_numbers(block, "e12") / price),
        "book_to_market": block.numbers("b/m"),
        "net_equity_expansion": block.numbers("ntis"),
        "long_term_return": 100 * rate["ltr"],
        "inflation": rate["infl"],
    }
    frame = _by_month(block, when, variables)
    lagged = {lag: frame["inflation"].shift(lag) for lag in sorted({0, 1, settings.inflation_lag})}
    others = {f"inflation:lag_{lag}": values for lag, values in lagged.items()}
    return frame.assign(inflation=lagged[settings.inflation_lag], **others)


def _macro(table: Table, _: PredictorSettings) -> pd.DataFrame:
    when = _month_columns(table)
    block = table.read([*when, "recess", "indpro", "employ", "cpi", *_CONSUMPTION.values()])
    recession = block.numbers("recess")
    prices = _positive_numbers(block, "cpi")
    block.refuse(~np.isin(recession, (0, 1)) & ~np.isnan(recession), "recess", "must be 0 or 1")
    levels = {
        "industrial_production": _positive_numbers(block, "indpro"),
        "employment": _positive_numbers(block, "employ"),
    } | {name: _positive_numbers(block, column) / prices for name, column in _CONSUMPTION.items()}
    frame = _by_month(block, when, {"recession": recession} | levels)
    frame[list(levels)] = np.log(frame[list(levels)]).diff()
    return frame


def _sentiment(table: Table, settings: PredictorSettings) -> pd.DataFrame:
    if table.columns.count("sent") > 1:
        cause = "two columns are called SENT but for a symbol"
        table.refuse("same_name", cause, "name the orthogonalised one SENT_ORTH")
    return _column(table, "SENT_ORTH" if settings.sentiment == "orthogonalised" else "SENT", "sentiment")


def _policy(table: Table, settings: PredictorSettings) -> pd.DataFrame:
    column = _NEWS if settings.policy_index == "news" else _THREE_COMPONENT
    return np.log(_column(table, column, "policy_uncertainty", _positive_numbers))


def _column(
    table: Table, column: str, variable: str, numbers: Callable[[Block, str], Floats] = Block.numbers
) -> pd.DataFrame:
    """Read one variable, which is empty if this table lacks the column, as another sheet may have it."""
    if not table.has(column):
        return pd.DataFrame({variable: []}, index=pd.DatetimeIndex([], name="month"), dtype=float)
    when = _month_columns(table)
    block = table.read([*when, column])
    return _by_month(block, when, {variable: numbers(block, column)})


def _unemployment(table: Table, settings: PredictorSettings) -> pd.DataFrame:
    # The survey numbers the last quarter 1 and the current one 2.
    column = f"UNEMP{settings.unemployment_horizon + 2}"
    block = table.read([*_SURVEY_KEYS, column])
    return _dispersion(block, _positive_numbers(block, column)).to_frame("dispersion_unemp")


def _gdp(table: Table, settings: PredictorSettings) -> pd.DataFrame:
    """Compute the dispersion of GDP forecasts in the chosen form, and in the usual ones."""

    def columns(form: str, horizon: int) -> list[str]:
        if form == "level":
            return [f"RGDP{horizon + 2}"]
        return [f"RGDP{horizon + 1}", f"RGDP{horizon + 2}"]

    chosen = (settings.gdp_dispersion, settings.gdp_horizon)
    usual = [form for form in _GDP_FORMS if table.has(*columns(*form))]
    forms = {form: columns(*form) for form in [*usual, chosen]}
    block = table.read([*_SURVEY_KEYS, *(name for names in forms.values() for name in names)])
    spreads = {}
    for (form, horizon), names in forms.items():
        levels = [np.log(_positive_numbers(block, name)) for name in names]
        forecasts = levels[0] if form == "level" else np.expm1(4 * (levels[1] - levels[0]))
        spreads[form, horizon] = _dispersion(block, 100 * forecasts)
    named = {f"dispersion_gdp:{form}_{horizon}": spread for (form, horizon), spread in spreads.items()}
    return pd.DataFrame({"dispersion_gdp": spreads[chosen]} | named)


def _dispersion(block: Block, forecasts: Floats) -> pd.Series:
    """Compute the interquartile range across forecasters, in each of the survey quarter's three months."""
    months = _first_days(block, "quarter", 4).astype("datetime64[ns]")
    answers = pd.DataFrame(
        {"month": months, "id": block.numbers("id", required=True), "forecast": forecasts}
    ).dropna()
    cause = "this forecaster has another answer in the same quarter"
    surveys = block.without_repeats(answers, ["month", "id"], cause).groupby("month")["forecast"]
    spread = (surveys.quantile(0.75) - surveys.quantile(0.25)).where(surveys.count() > 1)
    return pd.concat([spread.shift(later, freq="MS") for later in range(3)]).sort_index().asfreq("MS")


def own_columns(table: Table) -> tuple[tuple[str, ...], list[str]]:
    """Return the columns of months and those of values in a user's own table, with or without a header."""
    columns = list(table.columns)
    named = [column for i, column in enumerate(columns) if column != f"column{i + 1}"]
    if len(columns) > 2 and named:
        columns = named  # the others hold row numbers, or nothing
    when = _month_columns(table) or tuple(columns[:1])
    month_labels = [table.label(column) for column in when]
    return when, [column for column in columns if table.label(column) not in month_labels]


def read_own_series(table: Table, variable: str) -> pd.DataFrame:
    """Read a user's monthly series: the table's only column of values, or the one named `variable`."""
    when, values = own_columns(table)
    if table.has(variable):
        values = [variable]
    if len(values) != 1:
        cause = (
            f"must have a column of months and one of values, or else a column named {variable}; "
            f"its columns are {table.describe_columns()}"
        )
        table.refuse("which_column", cause)
    block = table.read([*when, *values])
    return _by_month(block, when, {variable: block.numbers(values[0])})


def _survey(
    variable: str, prefix: str, read: Callable[[Table, PredictorSettings], pd.DataFrame]
) -> Publication:
    return Publication(
        f"the Survey of Professional Forecasters' individual answers for {prefix}",
        (variable,),
        lambda table: table.has(*_SURVEY_KEYS) and any(table.has(f"{prefix}{n}") for n in range(1, 7)),
        read,
    )


def _own_series(variable: str, authors: str) -> Publication:
    return Publication(
        f"{authors} index as a monthly file named {variable}.csv",
        (variable,),
        _having(variable),
        lambda table, _: read_own_series(table, variable),
    )


PUBLICATIONS = {
    "goyal_welch": Publication(
        "Goyal and Welch's monthly predictors",
        (
            "market_volatility",
            "default_yield_spread",
            "default_return_spread",
            "long_term_yield",
            "dividend_price",
            "term_spread",
            "earnings_price",
            "book_to_market",
            "net_equity_expansion",
            "long_term_return",
            "inflation",
        ),
        _having("d12", "e12", "svar", "ntis", "corpr", "lty", least=3),
        _goyal_welch,
    ),
    "macro": Publication(
        "the macro series of Baker and Wurgler's workbook",
        ("recession", "industrial_production", "employment", *_CONSUMPTION),
        _having("indpro", "recess", *_CONSUMPTION.values(), least=3),
        _macro,
    ),
    "sentiment": Publication(
        "Baker and Wurgler's sentiment index", ("sentiment",), _having("SENT_ORTH", "SENT"), _sentiment
    ),
    "dispersion_unemp": _survey("dispersion_unemp", "UNEMP", _unemployment),
    "dispersion_gdp": _survey("dispersion_gdp", "RGDP", _gdp),
    "policy_uncertainty": Publication(
        "Baker, Bloom and Davis's policy uncertainty index",
        ("policy_uncertainty",),
        _having(_NEWS, _THREE_COMPONENT),
        _policy,
    ),
    "survey_uncertainty": _own_series("survey_uncertainty", "Ozturk and Sheng's"),
    "economic_uncertainty": _own_series("economic_uncertainty", "Bali, Brown and Caglayan's"),
    "variance_risk_premium": Publication(
        "Zhou's variance risk premium",
        ("variance_risk_premium:zhou",),
        _having("vrp"),
        lambda table, _: _column(table, "vrp", "variance_risk_premium:zhou"),
    ),
}
