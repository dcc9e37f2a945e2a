"""dhng smile: the model's implied volatility beside the market's, for a chain of options."""

import argparse
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import rms
from dhng.calendar import Calendar
from dhng.checks.dates import as_dates, name_dates
from dhng.checks.findings import notify
from dhng.checks.quotes import checked_quotes
from dhng.checks.sessions import infer_calendar
from dhng.cli.figure import add_plot_argument, check_figure_name, save_figure
from dhng.cli.reading import add_reading_arguments, load_config
from dhng.cli.state import add_state_arguments, announced
from dhng.errors import Finding, InputError, Remedy
from dhng.estimation.results.calibration import calibrate_to_quotes, in_papers_range
from dhng.estimation.results.fit import Fit, load
from dhng.estimation.results.smile import priced_smile
from dhng.files import print_frame
from dhng.io.options.tidy import read_chain
from dhng.labels import SIMULATED_MARK, is_simulated
from dhng.messages import say
from dhng.model.parameter_file import FIT_FORMAT, read_document
from dhng.pricing.options import PRICING_METHODS
from dhng.settings.market import PAPER_MARKET

COLUMNS = [
    *("date", "expiry", "kind", "strike", "days", "spot", "forward", "discount", "forward_source"),
    *("bid", "ask", "delta", "market_vol", "model_vol"),
]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Where an expiry has calls and puts, those out of the money are shown. market_vol and model_vol "
        "are in percent a year, days are trading days, and delta is the call's."
    )
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="Cboe's quote table or JSON, yfinance's chains, or any layout",
    )
    parser.add_argument("--params", required=True, metavar="FILE", help="a fit saved by dhng fit or filter")
    parser.add_argument("--method", choices=PRICING_METHODS, help="default: the fit's model")
    parser.add_argument("--date", help="take h and eta from this day of the fit (default: the quotes' day)")
    add_state_arguments(parser, "price at the h and eta that best fit the quotes in the paper's range")
    parser.add_argument("--expiry", action="append", metavar="DATE", help="only this expiry (repeatable)")
    parser.add_argument("--spot", type=float, help="the index level, if the file has none")
    parser.add_argument("--rate", type=float, help="an annual decimal (default: the file's, or the fit's)")
    parser.add_argument("--dividend", type=float, help="an annual decimal, for expiries that lack parity")
    add_plot_argument(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    _check_flags(arguments)
    config = load_config(arguments)
    fit = load(arguments.params)
    name = ", ".join(arguments.files)
    year_days = fit.parameters.year_days
    chain = _chosen(read_chain(arguments.files, config), arguments, name)
    calendar = config.market.exchange if arguments.calendar else _calendar_of(fit)
    state_days = _state_days(fit, chain["date"], arguments, calendar)
    rates = fit.filtered["rate"].loc[state_days].set_axis(state_days.index)
    rates = rates if arguments.rate is None else pd.Series(arguments.rate, rates.index)
    quotes = checked_quotes(
        chain, rates, calendar, dividend=arguments.dividend, name=name, one_side=True, year_days=year_days
    )
    if quotes.empty:
        raise InputError(Finding("no_quotes", name, "no usable quote is left"))
    if arguments.dividend is None and (guessed := quotes["forward_source"] == "spot").any():
        cause = (
            f"for {guessed.sum():,} quotes no call and put share a strike, so the forward assumes no "
            "dividend, and the file's own volatilities are shown if it has any"
        )
        notify(Finding("no_dividend", name, cause, Remedy("add the other side's file, or give --dividend")))
    smile = pd.concat(
        priced_smile(fit, rows, _state(fit, rows, state_days[day], arguments), arguments.method).assign(
            state=state_days[day]
        )
        for day, rows in quotes.groupby("date")
    )
    is_calibrated = arguments.calibrate or arguments.vix is not None
    say(_verdict(smile, len(chain), year_days, is_calibrated))
    if arguments.plot:
        from dhng.estimation.results.plot import plot_smile  # slow to import

        save_figure(arguments.plot, lambda: plot_smile(smile, fit))
    if fit.simulated:
        notify(Finding("simulated", arguments.params, "was fitted to simulated data"))
    mark = {SIMULATED_MARK: 1} if fit.simulated or is_simulated(chain) else {}
    print_frame(smile[COLUMNS].assign(**mark), float_format="%.10g")


def _check_flags(arguments: argparse.Namespace) -> None:
    if read_document(arguments.params).get("format") != FIT_FORMAT:
        raise InputError(
            f"{arguments.params}: has parameters but no h and eta; make a saved fit of it with "
            f"dhng filter --params {arguments.params} ... --save fit.json"
        )
    for flag in ("rate", "dividend"):
        if not abs(getattr(arguments, flag) or 0) < 1:
            raise InputError(f"--{flag} must be an annual decimal, 0.02 for 2%")
    if arguments.spot is not None and not 0 < arguments.spot < np.inf:
        raise InputError("--spot must be positive")
    check_figure_name(arguments.plot)


def _chosen(chain: pd.DataFrame, arguments: argparse.Namespace, name: str) -> pd.DataFrame:
    if arguments.spot is not None:
        chain = chain.assign(spot=arguments.spot)
    if arguments.rate is not None:
        chain = chain.drop(columns=["rate", "discount"], errors="ignore")
    if not arguments.expiry:
        return chain
    listed = pd.DatetimeIndex(chain.get("expiry", [])).dropna().unique().sort_values()
    wanted = as_dates(pd.Index(arguments.expiry), "--expiry")
    if (absent := wanted.difference(listed)).size:
        known = ", ".join(listed.strftime("%Y-%m-%d")) or "not given"
        raise InputError(f"{name}: nothing expires on {name_dates(absent)}; its expiries are {known}")
    return chain[chain["expiry"].isin(wanted)]


def _calendar_of(fit: Fit) -> Calendar:
    """Find the exchange whose holidays the fit's days show. A few weeks without a holiday show none."""
    days = fit.filtered.index
    usual = PAPER_MARKET.exchange
    if usual.covers(days).all() and usual.sessions(days[0], days[-1]).equals(days):
        return usual
    return infer_calendar(fit.filtered["return"], thorough=True) or Calendar("24/5")


def _state_days(fit: Fit, dates: pd.Series, arguments: argparse.Namespace, calendar: Calendar) -> pd.Series:
    """Find for each trading day with quotes the fit's day whose h and eta price them."""
    known = pd.DatetimeIndex(fit.filtered.index)
    days = pd.DatetimeIndex(dates.unique()).sort_values()
    is_open = calendar.is_session(days) | days.isin(known)
    if not is_open.any():
        last = calendar.session_on_or_before(days[0])
        raise InputError(f"the exchange was closed on {name_dates(days)}; the trading day before was {last}")
    days = days[is_open]
    if arguments.date:
        return pd.Series(fit.day(arguments.date), days)
    if days[0] < known[0]:
        raise InputError(
            f"{arguments.params}: begins on {known[0]:%Y-%m-%d}, after the quotes of {days[0]:%Y-%m-%d}; "
            "filter from an earlier day, or choose one of its days with --date"
        )
    chosen = pd.Series(known[known.searchsorted(days, "right") - 1], days)
    if len(stale := chosen[chosen != chosen.index]) and not arguments.calibrate:
        day = stale.index[-1]
        used = stale.iloc[-1]
        cause = (
            f"has no state for the quotes' day, {day:%Y-%m-%d}, so h and eta are those of {used:%Y-%m-%d}, "
            f"{calendar.trading_days(used, day)} trading days earlier"
        )
        remedy = Remedy(f"bring the fit up to date with dhng filter --params {arguments.params} ... --save")
        notify(Finding("stale_state", arguments.params, cause, remedy, stale.index))
    return chosen


def _state(fit: Fit, rows: pd.DataFrame, day: pd.Timestamp, arguments: argparse.Namespace) -> dict[str, Any]:
    if arguments.vix is not None:
        return announced(fit.calibrate(arguments.vix, date=day), fit.state(day))
    if not arguments.calibrate:
        return fit.state(day)
    return announced(calibrate_to_quotes(fit, rows, day, arguments.method), fit.state(day))


def _verdict(smile: pd.DataFrame, count: int, year_days: int, is_calibrated: bool) -> str:
    core = in_papers_range(smile, year_days)
    quoted, states = (name_dates(pd.DatetimeIndex(smile[name].unique())) for name in ("date", "state"))
    text = f"priced {len(smile):,} of the {count:,} quotes of {quoted} with "
    text += "that state" if is_calibrated else f"h and eta of {states}"
    if len(errors := np.log(core["model_vol"] / core["market_vol"]).dropna()):
        text += (
            f"; on the {len(errors):,} within the paper's maturities and deltas, the error in log volatility "
            f"has mean {errors.mean():+.1%} and root mean square {rms(errors):.1%}"
        )
    return text
