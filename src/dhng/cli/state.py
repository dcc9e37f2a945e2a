"""The flags that calibrate a saved fit's state to today's prices."""

import argparse
from typing import Any

from dhng.messages import say


def add_state_arguments(parser: argparse.ArgumentParser, calibrate_help: str) -> Any:
    """Add --vix and --calibrate, and return their group, of which one flag may be given."""
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--vix", type=float, metavar="POINTS", help="price at the eta that gives this index")
    group.add_argument("--calibrate", action="store_true", help=calibrate_help)
    return group


def announced(state: dict[str, Any], filtered: dict[str, Any]) -> dict[str, Any]:
    """Say how far calibration moved the state, and return it."""
    new, old = ("h = {h:.4g} and eta = {eta:.4g}".format(**values) for values in (state, filtered))
    say(f"calibrated {new}; the filter has {old}")
    return state
