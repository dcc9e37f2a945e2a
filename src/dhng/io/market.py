"""The daily market frame: the index, its returns, the rate and any volatility index, by session."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dhng.calendar import FIRST_DAY, LAST_DAY
from dhng.checks.alignment import STALE_RATE
from dhng.checks.findings import keep_going, notify
from dhng.checks.series import check_dividends
from dhng.errors import Finding, InputError
from dhng.files import StrPath
from dhng.io.catalogue import Catalogue, catalogue
from dhng.io.daily.folder import MarketFiles
from dhng.io.daily.merging import MergedSeries
from dhng.io.daily.series_file import ROLES, SeriesFile
from dhng.io.manifest import ManifestRow, manifest_frame
from dhng.settings.market import SERIES, MarketSettings

FORMAT_VERSION = 1

ByNeed = dict[str, pd.Series]
Span = tuple[pd.Timestamp, pd.Timestamp]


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


def load_market(
    folder: StrPath,
    start: str | None = None,
    *,
    end: str | None = None,
    need_vix: bool = True,
    settings: MarketSettings | None = None,
) -> Market:
    """Build the market from the files in a folder, which are recognised by their content."""
    return build_market(catalogue(folder, settings), start, end, need_vix)


def build_market(
    listed: Catalogue, start: str | None = None, end: str | None = None, need_vix: bool = True
) -> Market:
    """Line up the sessions from `start` to `end` that every series covers. Only those days are judged."""
    folder, found, settings = listed.folder, listed.daily, listed.daily.settings
    needs = [need for need in settings.series if need_vix or need != "vix"]
    found.check_complete(need_vix)
    for remark in found.remarks():
        notify(remark)
    files = {need: found.by_need[need] for need in needs if found.by_need[need]}
    spans = {need: _span(need, holders) for need, holders in files.items()}
    window = _window(spans, files, start, end)
    calendar = settings.exchange
    sources = {need: MergedSeries(need, files[need], settings, *window) for need in files}
    frame = _frame(sources, window, settings)
    if start and len(calendar.sessions(start, frame.index[0])) > 1:
        sources[max(spans, key=lambda need: spans[need][0])].origin().warn(
            "late_start",
            f"the market starts only on {frame.index[0]:%Y-%m-%d}, the first day with a value or return here",
        )
    if "total_return" not in sources:
        _announce_proxy(found, sources["index"])
    manifest = _manifest(folder, sources)
    summary = {
        "format_version": FORMAT_VERSION,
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
    sources = {
        role: MergedSeries(role, holders, listed.daily.settings, pd.Timestamp(FIRST_DAY))
        for role in roles
        if (holders := listed.daily.holding(role))
    }
    columns = {role: source.values(role) for role, source in sources.items()}
    frame = pd.DataFrame(columns) if columns else pd.DataFrame(index=pd.DatetimeIndex([], name="date"))
    return frame, _manifest(listed.folder, sources)


def _manifest(folder: Path, sources: Mapping[str, MergedSeries]) -> pd.DataFrame:
    rows = []
    for role, source in sources.items():
        for file in source.files:
            days = [f"{day:%Y-%m-%d}" for values in file.series.values() for day in values.index[[0, -1]]]
            findings = (*file.findings, *source.findings.get(file.name, []))
            label, part = ["simulated"] * file.simulated, file.name.removeprefix(str(file.path))
            remarks = label + [replace(finding, remedy=None).describe() for finding in findings]
            notes = label + [finding.describe(for_manifest=True) for finding in findings]
            span = min(days), max(days)
            rows.append(ManifestRow(file.path, role, file.layout, file.rows, *span, remarks, notes, part))
    return manifest_frame(rows, folder)


def _announce_proxy(found: MarketFiles, index: MergedSeries) -> None:
    settings = found.settings
    text = f"the price return plus market.dividend_yield, {settings.dividend_yield:.2%} a year, stands in"
    if not settings.dividend_yield:
        text = "the price return stands in"
    index.origin().warn("no_total_return", f"{text} for the total return", routine=True)
    source, cause = "", f"{settings.name} has no total return index"
    if "total_return" in settings.series:
        source, cause = str(found.folder), f"lacks {settings.describe('total_return')}"
    doubts = [
        str(note) for file in found.recognised for note in file.findings if note.code == "vwretd_unused"
    ]
    notify(Finding("no_total_return", source, "; ".join([f"{cause}, so {text}", *doubts])))


def _span(need: str, files: Sequence[SeriesFile]) -> Span:
    days = [file.columns[role].values.index for file in files for role in ROLES[need] if role in file.columns]
    first, last = min(index[0] for index in days), max(index[-1] for index in days)
    # A rate for the month may be dated by its first day.
    return first, last + pd.offsets.MonthEnd(0) if need == "rate" and _is_monthly(files) else last


def _is_monthly(files: Sequence[SeriesFile]) -> bool:
    return all(28 <= file.spacing <= 31 for file in files)


def _window(
    spans: Mapping[str, Span], files: Mapping[str, Sequence[SeriesFile]], start: str | None, end: str | None
) -> Span:
    """Return the days that every series covers, within those asked for."""
    firsts = [(span[0], f"{files[need][0].name} starts") for need, span in spans.items()]
    lasts = [(span[1], f"{files[need][0].name}: ends") for need, span in spans.items()]
    first, latest = max([*firsts, (pd.Timestamp(start or FIRST_DAY), "the sample starts")])
    last, earliest = min([*lasts, (pd.Timestamp(end or LAST_DAY), "the sample ends")])
    if first > last:
        raise InputError(
            Finding("no_overlap", "", f"{earliest} on {last:%Y-%m-%d}, before {latest} ({first:%Y-%m-%d})")
        )
    return first, last


def _frame(sources: Mapping[str, MergedSeries], window: Span, settings: MarketSettings) -> pd.DataFrame:
    index, total = sources["index"], sources.get("total_return")
    levels, returns, refusals = _checked(sources)
    # The index has rows on closed days only where they are trusted.
    sessions = settings.exchange.sessions(*window)
    quoted = levels["index"].loc[window[0] : window[1]].index if "index" in levels else sessions
    dates = sessions.union(quoted.intersection(list(index.rules.trust.days)))
    for need, values in (levels | returns).items():
        # A rate or a level is carried to the window's last day, but nothing goes back before its first.
        dates = dates[dates >= values.index[0]] if len(values) else dates[:0]
        if dates.empty:
            cause = f"has too few sessions from {window[0]:%Y-%m-%d} to {window[1]:%Y-%m-%d} to give"
            sources[need].origin().refuse("no_overlap", f"{cause} {settings.describe(need)}")
    for need, values in levels.items():
        missing = values.reindex(dates).isna()
        if need == "rate" and _is_monthly(sources[need].files):
            sources[need].origin().warn("monthly_rate", "is monthly, and carried forward", routine=True)
            missing = values.reindex(dates, method="ffill", tolerance=STALE_RATE).isna()
        with keep_going():
            sources[need].fill(missing, settings.longest_gap[need], "carried forward")
    if refusals:
        raise refusals[0]
    carried = {need: values.reindex(dates, method="ffill") for need, values in levels.items()}
    close, year = carried["index"], settings.exchange.year_days
    if close.isna().any():
        index.origin().refuse("blank_days", "has no close on {days}", days=dates[:1])
    before = levels["index"].asof(dates[0] - pd.Timedelta(days=1))
    price_return = returns["index"].reindex(dates).fillna(np.log(close / close.shift(fill_value=before)))
    total_return = price_return + settings.dividend_yield / year
    if total:
        total_return = returns["total_return"].reindex(dates)
        # A missing level costs two returns: that day's and the next.
        spill = "total_return" not in total.files[0].columns
        total.fill(total_return.isna(), settings.longest_gap["total_return"] + spill, "took the price return")
        total_return = total_return.fillna(price_return)
        columns = total.origin().having(total_return), index.origin().having(price_return)
        check_dividends(*columns, settings.return_tolerance, total.rules.trust)
    frame = pd.DataFrame({"close": close, "price_return": price_return, "total_return": total_return})
    rate = carried["rate"] if settings.constant_rate is None else settings.constant_rate
    frame["rate"] = rate / (settings.rate_days or year)
    frame.attrs["calendar"] = settings.calendar
    if "vix" in levels:
        frame["vix"], frame["vix_carried"] = carried["vix"], ~dates.isin(levels["vix"].index)
    return frame


def _checked(sources: Mapping[str, MergedSeries]) -> tuple[ByNeed, ByNeed, list[InputError]]:
    """Return the levels and the returns, and any errors that were collected rather than raised."""
    levels: ByNeed = {}
    returns: ByNeed = {}
    refusals = []
    for need in (need for need in SERIES if need in sources):
        source, role = sources[need], ROLES[need][0]
        with keep_going():
            try:
                if need != "total_return":
                    levels[need] = source.values(role, returns.get("index"))
                if need in ("index", "total_return"):
                    returns[need] = source.returns("price_return" if need == "index" else need, role)
            except InputError as error:
                refusals.append(error)
                raise
    return levels, returns, refusals
