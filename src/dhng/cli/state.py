"""The flags that choose the state at which a saved fit prices."""

import argparse
from typing import Any

from dhng.messages import say
from dhng.model.state import State


def add_state_arguments(parser: argparse.ArgumentParser, calibrate_help: str) -> Any:
    """Add --vix, --calibrate and --filtered, and return their group, of which one flag may be given."""
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--vix", type=float, metavar="POINTS", help="price at the eta that gives this index")
    group.add_argument("--calibrate", action="store_true", help=calibrate_help)
    group.add_argument(
        "--filtered",
        action="store_true",
        help="price at the filter's state, whose eta has not seen the day's prices, as a backtest does",
    )
    return group


def announce(state: State, filtered: State) -> None:
    """Say how far calibration moved the state, and how well it fitted."""
    message = (
        f"calibrated h = {state.h:.4g} and eta = {state.eta:.4g}; on {filtered.date:%Y-%m-%d} the filter has "
        f"h = {filtered.h:.4g} and eta = {filtered.eta:.4g}"
    )
    if state.by_delta is not None:
        message += f". The RMSE in log volatility is {state.rmse:.1f}% on the quotes that were fitted:\n"
        message += state.by_delta.round(2).to_string()
    say(message)
