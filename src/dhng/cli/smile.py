"""dhng smile: the model's implied volatility beside the market's, for a chain of options."""

import argparse
from dataclasses import replace

import numpy as np
import pandas as pd

from dhng.arrays import rms
from dhng.calendar import Calendar
from dhng.checks.dates import as_dates, name_dates
from dhng.checks.findings import notify
from dhng.cli.figure import add_plot_argument, check_figure_name, save_figure
from dhng.cli.reading import add_reading_arguments, load_config
from dhng.cli.state import add_state_arguments, announce
from dhng.errors import Finding, InputError
from dhng.estimation.results.book import refuse_percent_dividend, refuse_percent_rate
from dhng.estimation.results.calibration import calibrate_to_quotes, in_papers_range
from dhng.estimation.results.fit import Fit, load
from dhng.estimation.results.pricing_errors import log_errors
from dhng.estimation.results.smile import priced_smile
from dhng.files import print_frame
from dhng.io.options.tidy import read_chain
from dhng.labels import SIMULATED_MARK, is_simulated
from dhng.messages import say
from dhng.model.parameter_file import FIT_FORMAT, read_document
from dhng.model.state import State
from dhng.panel.frames import COLUMNS as QUOTE_COLUMNS
from dhng.panel.frames import checked_quotes
from dhng.pricing.options import PRICING_METHODS

_TERMS = [name for name in QUOTE_COLUMNS if name not in ("years", "volume", "implied_vol")]
_COLUMNS = [*_TERMS, "delta", "market_vol", "model_vol", "rate"]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The model prices at the state that agrees with the fit's own prices of the quotes' day. If the fit "
        "ends before that day, h and eta are fitted to the quotes. Where an expiry has calls and puts, those "
        "out of the money are shown. market_vol and model_vol are in percent a year, days are trading days, "
        "and delta is the call's."
    )
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="Cboe's quote table or JSON, yfinance's chains, or any layout",
    )
    parser.add_argument("--params", required=True, metavar="FILE", help="a fit saved by dhng fit or filter")
    parser.add_argument("--method", choices=PRICING_METHODS, help="default: the model's accurate price")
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
    calendar = config.market.exchange if arguments.calendar else fit.calendar or Calendar("24/5")
    chain = _chosen(read_chain(arguments.files, config, calendar), arguments, name)
    state_days = _state_days(fit, chain["date"], arguments, calendar)
    rates = fit.filtered["rate"].loc[state_days].set_axis(state_days.index)
    if arguments.rate is not None:
        refuse_percent_rate(arguments.rate, rates.max(), "--rate")
        rates = pd.Series(arguments.rate, rates.index)
    quotes = checked_quotes(
        chain,
        rates,
        calendar,
        dividend=arguments.dividend,
        name=name,
        one_side=True,
        year_days=fit.parameters.year_days,
    )
    if quotes.empty:
        raise InputError(Finding("no_quotes", name, "no usable quote is left"))

    method = fit.pricing_method(arguments.method)
    smiles = []
    for day, rows in quotes.groupby("date"):
        state = _state(fit, rows, state_days[day], arguments)
        smiles.append(priced_smile(fit.parameters, method, state, rows).assign(state_day=state.date))
    smile = pd.concat(smiles)
    say(_verdict(smile, len(chain), fit.parameters.year_days))
    if arguments.plot:
        from dhng.estimation.results.plot import plot_smile  # slow to import

        save_figure(arguments.plot, lambda: plot_smile(smile, fit.caveats))
    if fit.simulated:
        notify(Finding("simulated", arguments.params, "was fitted to simulated data"))
    output = smile[_COLUMNS]
    if fit.simulated or is_simulated(chain):
        output = output.assign(**{SIMULATED_MARK: 1})
    print_frame(output, float_format="%.10g")


def _check_flags(arguments: argparse.Namespace) -> None:
    if read_document(arguments.params).get("format") != FIT_FORMAT:
        raise InputError(
            f"{arguments.params}: has parameters but no h and eta; make a saved fit of it with "
            f"dhng filter --params {arguments.params} ... --save fit.json"
        )
    refuse_percent_dividend(arguments.dividend, "--dividend")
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


def _state_days(fit: Fit, dates: pd.Series, arguments: argparse.Namespace, calendar: Calendar) -> pd.Series:
    """Find for each trading day with quotes the fit's day: that of --date, or else the latest by then."""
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
    return pd.Series(known[known.searchsorted(days, "right") - 1], days)


def _state(fit: Fit, quotes: pd.DataFrame, day: pd.Timestamp, arguments: argparse.Namespace) -> State:
    """Choose the state for one day's quotes, starting from the fit's `day`."""
    quoted = quotes["date"].iloc[0]
    is_stale = day != quoted and not arguments.date
    if arguments.filtered:
        return fit.state(day if arguments.date else quoted)
    if arguments.vix is not None:
        state = fit.calibrate(arguments.vix, date=day)
    elif arguments.calibrate or is_stale:
        if is_stale:
            say(f"the fit has no state for {quoted:%Y-%m-%d}, so h and eta are fitted to the quotes")
        start = replace(fit.state(day), date=quoted)
        state = calibrate_to_quotes(fit.parameters, fit.pricing_method(arguments.method), start, quotes)
    else:
        return fit.pricing_state(day)
    announce(state, fit.state(day))
    return state


def _verdict(smile: pd.DataFrame, count: int, year_days: int) -> str:
    quoted = name_dates(pd.DatetimeIndex(smile["date"].unique()))
    states = name_dates(pd.DatetimeIndex(smile["state_day"].unique()))
    text = f"priced {len(smile):,} of the {count:,} quotes of {quoted} with h and eta of {states}"
    errors = -log_errors(smile[in_papers_range(smile, year_days).to_numpy()]).dropna()
    if len(errors):
        text += (
            f"; on the {len(errors):,} within the paper's maturities and deltas, the model's log volatility "
            f"less the market's has mean {errors.mean():+.1%} and root mean square {rms(errors):.1%}"
        )
    return text
