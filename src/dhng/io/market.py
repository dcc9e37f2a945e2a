"""The daily market frame: the index, its returns, the rate and any volatility index, by session."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dhng.calendar import FIRST_DAY, LAST_DAY
from dhng.checks.dates import as_dates, name_span
from dhng.checks.findings import Origin, keep_going
from dhng.checks.series import check_dividends
from dhng.checks.sessions import check_closures
from dhng.files import StrPath
from dhng.io.catalogue import Catalogue
from dhng.io.daily.folder import MarketFiles
from dhng.io.daily.identity import ROLES, TERM_STRUCTURE
from dhng.io.daily.merging import MergedSeries, Span, is_monthly_rate
from dhng.io.daily.series_file import SeriesFile
from dhng.io.manifest import ManifestRow, manifest_frame
from dhng.io.market_frame import for_fitting
from dhng.labels import mark_simulated
from dhng.settings.market import SERIES, MarketSettings

_ALL_YEARS = pd.Timestamp(FIRST_DAY), pd.Timestamp(LAST_DAY)


@dataclass(frozen=True)
class Market:
    """A market's daily series, checked and lined up.

    frame     by session: `close`, `price_return` and `total_return` (logs), `rate` (daily), and where there
              is a volatility index, `vix` and `vix_carried`
    manifest  a row for each file and use
    summary   what the frame covers, when each series `ends`, and the `dividend_yield_assumed`, which is None
              unless the total return is a proxy
    """

    frame: pd.DataFrame
    manifest: pd.DataFrame
    summary: dict[str, Any]


def load_data(
    folder: StrPath = "data", start: str | None = None, end: str | None = None, *, terms: bool = False
) -> pd.DataFrame:
    """Read the daily series from the files in a folder, such as the one that `dhng download` fills.

    Each file is recognised by its header or its name. If the rate's file ends up to five sessions before
    the index, its last value is carried forward.

    Parameters
    ----------
    folder : str or path, default "data"
        The data folder.
    start, end : str, optional
        The first and the last day, as YYYY-MM-DD. By default, all the days that every series covers.
    terms : bool, default False
        Whether to add the volatility indices of other horizons that the folder has.

    Returns
    -------
    pandas.DataFrame
        A row for each session, with the index's `close`, its log `returns` with dividends, the risk-free
        `rate` as an annual decimal, and the `vix` in points. With `terms`, also those of `vix9d`, `vix3m`
        and `vix6m` that are present, which are NaN before they begin.

    Raises
    ------
    InputError
        If a series is absent, or a file has a fault that cannot be repaired.
    """
    listed = Catalogue(folder)
    market = build_market(listed, start, end, wants_latest=True)
    frame = for_fitting(market.frame)
    if terms:
        indices, _ = build_side_series(listed, TERM_STRUCTURE)
        frame = frame.join(indices)
    return mark_simulated(frame) if market.summary["basis"] == "simulated" else frame


def build_market(
    listed: Catalogue,
    start: str | None = None,
    end: str | None = None,
    need_vix: bool = True,
    wants_latest: bool = False,
) -> Market:
    """Line up the sessions from `start` to `end` that every series covers. Only those days are judged.

    With `wants_latest`, warn if another series ends the market before the index does. Where findings are
    collected, each series is judged even if another is absent or refused.
    """
    found = listed.daily
    settings = found.settings
    refusals = list(found.refusals)
    with keep_going(refusals):
        found.check_complete(need_vix)
    found.announce()
    needs = [need for need in SERIES if need in found.by_need and (need_vix or need != "vix")]
    spans = {need: _span(need, found.by_need[need]) for need in needs}
    first, last = as_dates(pd.Index([str(start or FIRST_DAY), str(end or LAST_DAY)]), "start and end")
    usable = _with_late_files_filled(spans, found, last)
    window = _window(usable, found.by_need, (first, last))
    sources: dict[str, MergedSeries] = {}
    for need in needs:
        with keep_going(refusals):
            sources[need] = MergedSeries(need, found.by_need[need], window, sources.get("index"))
    dates = _sessions(sources, window, settings)
    levels = {}
    for need, source in sources.items():
        if need != "total_return":
            with keep_going(refusals):
                levels[need] = source.carried(dates)
    if refusals:
        raise refusals[0]
    frame = _frame(sources, levels, settings)
    if start and len(settings.exchange.sessions(first, dates[0])) > 1:
        cause = f"the market starts only on {dates[0]:%Y-%m-%d}, the first day with a value or return here"
        sources[max(spans, key=lambda need: spans[need][0])].origin().warn("late_start", cause)
    index_end = min(spans["index"][1], last)
    if wants_latest and settings.exchange.sessions(dates[-1], index_end).size > 1:
        cause = (
            f"the market ends with this file on {dates[-1]:%Y-%m-%d}, "
            f"though the index runs to {index_end:%Y-%m-%d}"
        )
        earliest = min(usable, key=lambda need: usable[need][1])
        sources[earliest].origin().warn("early_end", cause, "update it to use the later days")
    if "total_return" not in sources:
        _announce_proxy(found, sources["index"])
    manifest = _manifest(listed.folder, sources)
    summary = {
        "format_version": 1,
        "basis": "simulated" if sources["index"].files[0].simulated else "real",
        "first": f"{frame.index[0]:%Y-%m-%d}",
        "last": f"{frame.index[-1]:%Y-%m-%d}",
        "days": len(frame),
        "ends": {need: f"{last:%Y-%m-%d}" for need, (_, last) in spans.items()},
        "dividend_yield_assumed": None if "total_return" in sources else settings.dividend_yield,
        "files": {need: manifest["file"][manifest["role"] == need].tolist() for need in sources},
    }
    return Market(frame, manifest, summary)


def build_side_series(listed: Catalogue, roles: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Read those of the `roles`, such as vix3m or skew, that are present, and give their manifest too."""
    files = listed.daily.by_need
    sources = {role: MergedSeries(role, files[role], _ALL_YEARS) for role in roles if role in files}
    frame = pd.DataFrame({role: source.levels for role, source in sources.items()})
    return frame.set_axis(pd.DatetimeIndex(frame.index, name="date")), _manifest(listed.folder, sources)


def _manifest(folder: Path, sources: Mapping[str, MergedSeries]) -> pd.DataFrame:
    rows = []
    for role, source in sources.items():
        for file in source.files:
            days = [f"{day:%Y-%m-%d}" for each in file.columns.values() for day in each.values.index[[0, -1]]]
            findings = (*file.record, *source.findings[file.name])
            label = ["simulated"] if file.simulated else []
            row = ManifestRow(
                path=file.path,
                role=role,
                layout=file.layout.name,
                rows=len(file.block),
                days=days,
                remarks=label + [replace(finding, remedy=None).describe() for finding in findings],
                notes=label + [finding.describe(for_manifest=True) for finding in findings],
                part=file.name.removeprefix(str(file.path)),
            )
            rows.append(row)
    return manifest_frame(rows, folder)


def _announce_proxy(found: MarketFiles, index: MergedSeries) -> None:
    settings = found.settings
    text = f"the price return plus market.dividend_yield, {settings.dividend_yield:.2%} a year, stands in"
    if not settings.dividend_yield:
        text = "the price return stands in"
    index.origin().note("no_total_return", f"{text} for the total return")
    source = ""
    cause = f"{settings.name} has no total return index"
    if "total_return" in settings.series:
        source = str(found.folder)
        cause = f"lacks {settings.describe('total_return')}"
    Origin(source).warn("no_total_return", "; ".join([f"{cause}, so {text}", *found.noted("vwretd_unused")]))


def _span(need: str, files: Sequence[SeriesFile]) -> Span:
    days = [file.columns[role].values.index for file in files for role in ROLES[need] if role in file.columns]
    first = min(index[0] for index in days)
    last = max(index[-1] for index in days)
    if is_monthly_rate(need, files):
        last += pd.offsets.MonthEnd(0)  # a rate for the month may be dated by its first day
    return first, last


def _with_late_files_filled(
    spans: Mapping[str, Span], found: MarketFiles, end: pd.Timestamp
) -> dict[str, Span]:
    """Extend the rate and the total return to the other series' last day, if that is a gap that is filled.

    FRED publishes the rate a day after the index closes. A volatility index is not extended, as a stale
    value would set the latest state.
    """
    fillable = ("rate", "total_return")
    target = min([end, *(last for need, (_, last) in spans.items() if need not in fillable)])
    extended = dict(spans)
    for need in spans.keys() & fillable:
        first, last = spans[need]
        if last < target:
            missing = found.settings.exchange.sessions(last + pd.Timedelta(days=1), target)
            if missing.size <= found.settings.longest_gap[need]:
                extended[need] = first, target
    return extended


def _window(spans: Mapping[str, Span], files: Mapping[str, Sequence[SeriesFile]], asked: Span) -> Span:
    """Return the days that every series covers, within those asked for."""
    firsts = [(span[0], f"{files[need][0].name} starts") for need, span in spans.items()]
    lasts = [(span[1], f"{files[need][0].name}: ends") for need, span in spans.items()]
    first, latest = max([*firsts, (asked[0], "the sample starts")])
    last, earliest = min([*lasts, (asked[1], "the sample ends")])
    if first > last:
        Origin().refuse("no_overlap", f"{earliest} on {last:%Y-%m-%d}, before {latest} ({first:%Y-%m-%d})")
    return first, last


def _sessions(
    sources: Mapping[str, MergedSeries], window: Span, settings: MarketSettings
) -> pd.DatetimeIndex:
    """Return the window's sessions, from the first on which every series has begun."""
    dates = settings.exchange.sessions(*window)
    if index := sources.get("index"):  # which has rows on closed days only where they are trusted
        quoted = index.levels.loc[window[0] : window[1]].index
        # Where the exchange's holidays are not on record, the index's own days are the sessions.
        is_known = settings.exchange.knows_holidays(quoted)
        check_closures(index.origin(), quoted, is_known, index.rules.trust)
        own = quoted[quoted.isin(index.rules.trust.days) | ~is_known]
        dates = dates[settings.exchange.knows_holidays(dates)].union(own)
    for need, source in sources.items():
        days = (source.returns if need in ("index", "total_return") else source.levels).index
        dates = dates[dates >= days[0]] if len(days) else dates[:0]
        if dates.empty:
            cause = f"has too few sessions {name_span(window)} to give {settings.describe(need)}"
            source.origin().refuse("no_overlap", cause)
    return dates


def _frame(
    sources: Mapping[str, MergedSeries], levels: Mapping[str, pd.Series], settings: MarketSettings
) -> pd.DataFrame:
    """Tabulate the `levels`, which are on the market's sessions, with the returns."""
    index = sources["index"]
    close = levels["index"]
    year = settings.exchange.year_days
    dates = close.index
    if close.isna().any():
        index.origin().refuse("blank_days", "has no close on {days}", days=dates[:1])
    before = index.levels.asof(dates[0] - pd.Timedelta(days=1))
    price_return = index.returns.reindex(dates).fillna(np.log(close / close.shift(fill_value=before)))
    total_return = price_return + settings.dividend_yield / year
    if total := sources.get("total_return"):
        total_return = total.returns.reindex(dates)
        total.fill(total_return.isna(), "took the price return")
        total_return = total_return.fillna(price_return)
        check_dividends(
            total=total.origin().having(total_return),
            price=index.origin().having(price_return),
            tolerance=settings.return_tolerance,
            trust=total.rules.trust,
        )
    frame = pd.DataFrame({"close": close, "price_return": price_return, "total_return": total_return})
    frame["rate"] = levels.get("rate", settings.constant_rate) / (settings.rate_days or year)
    frame.attrs["calendar"] = settings.calendar
    if "vix" in levels:
        frame["vix"] = levels["vix"]
        frame["vix_carried"] = ~dates.isin(sources["vix"].levels.index)
    return frame
