"""Figure 1: weekly log ratios of the one-month risk-neutral density to the physical one."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.errors import ConvergenceWarning, InputError
from dhng.estimation import api
from dhng.estimation.results.fit import Fit
from dhng.study.cells import Basis, weakest
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, facts, first_and_last
from dhng.study.fits import observe_market
from dhng.study.section1_kernel.median_curve import median_curve
from dhng.study.section1_kernel.return_densities import (
    chng_log_ratio,
    past_shocks,
    return_spread,
    smile_density,
    smoothed_histogram,
)

COLUMNS = ("source", "date", "year", "z", "log_ratio")
# The returns that are shown, in standard deviations of the month's return.
RETURNS_SHOWN = np.linspace(-3, 2, 51)
# The smile is a polynomial through the strikes in this range, in at-the-money standard deviations.
_STRIKES_USED = (-4, 3)
_SMILE_DEGREE = 4

Smiles = Mapping[pd.Timestamp, pd.DataFrame]


def choose_years(wanted: Sequence[int], present: Sequence[int]) -> list[int]:
    """Take the wanted years that are present, and make up the number with others spread over the rest."""
    kept = set(wanted) & set(present)
    others = sorted(set(present) - kept)
    count = min(len(set(wanted)) - len(kept), len(others))
    middles = [(2 * part + 1) * len(others) // (2 * count) for part in range(count)]
    return sorted(kept | {others[middle] for middle in middles})


def density_ratios(
    chains: pd.DataFrame,
    days: pd.DataFrame,
    returns: str,
    basis: Basis,
    chng: Evaluation,
    *,
    years: Sequence[int],
    fewest_strikes: int,
) -> Exhibit:
    """Compute the curves of the market and of the fit `chng`, on the sample's `days`."""
    smiles = dict(_smiles(chains[chains["date"].isin(days.index)], fewest_strikes))
    if not smiles:
        raise InputError(
            f"Figure 1 needs a one-month chain with {fewest_strikes} strikes near the forward, on both "
            "sides of it, and no week has one; change figures.density_ratios.fewest_strikes"
        )
    years = choose_years(years, [date.year for date in smiles])
    smiles = {date: smile for date, smile in smiles.items() if date.year in years}
    curves = {}
    for date, curve in market_curves(smiles, _garch(days, returns)):
        curves["market", date] = pd.Series(curve, RETURNS_SHOWN, name="log_ratio")
    for date, curve in _chng_curves(smiles, chng):
        curves["chng", date] = pd.Series(curve, RETURNS_SHOWN, name="log_ratio")
    frame = pd.concat(curves, names=["source", "date", "z"]).reset_index()
    frame = frame.assign(year=frame["date"].dt.year)[list(COLUMNS)]
    summary = facts(
        weakest(basis, chng.basis),
        years=years,
        model=chng.name.label,
        series={"market": described(basis), "chng": described(chng.basis)},
        by_year={year: _curvatures(frame[frame["year"] == year]) for year in years},
        returns=first_and_last(days.index),
    )
    return Exhibit(frame, summary)


def _garch(days: pd.DataFrame, returns: str) -> Fit:
    """Fit the GARCH model of the returns alone, whose variance scales their histogram."""
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        garch = api.fit_checked(observe_market(days, returns), "hng", {"standard_errors": "sandwich"})
    if not garch.converged:
        raise InputError("Figure 1 needs a GARCH model of the returns, and its estimation did not converge")
    return garch


def _smiles(chains: pd.DataFrame, fewest_strikes: int) -> Iterator[tuple[pd.Timestamp, pd.DataFrame]]:
    """Give each week's quotes in the range used, if there are enough on both sides of the forward."""
    quotes = pd.DataFrame(
        {
            "date": chains["date"],
            "days": chains["days"],
            "log_strike": np.log(chains["strike"] / chains["forward"]),
            "total_vol": chains["implied_vol"] * np.sqrt(chains["years"]),
        }
    ).dropna()
    nearest = quotes["log_strike"].abs().groupby(quotes["date"]).transform("idxmin")
    distance = quotes["log_strike"] / quotes["total_vol"][nearest].to_numpy()
    for date, smile in quotes[distance.between(*_STRIKES_USED)].groupby("date"):
        strikes = smile["log_strike"]
        has_enough = strikes.nunique() >= max(fewest_strikes, _SMILE_DEGREE + 2)
        if has_enough and strikes.min() < 0 < strikes.max():
            yield date, smile


def market_curves(smiles: Smiles, garch: Fit) -> Iterator[tuple[pd.Timestamp, Floats]]:
    """Give each week's log ratio of the smile's density to that of past returns, at RETURNS_SHOWN."""
    daily = garch.filtered
    excess = (daily["return"] - daily["rate"] / garch.parameters.year_days).to_numpy()

    @cache
    def history(length: int) -> tuple[float, Floats]:
        return past_shocks(garch.parameters, excess, daily["h"].to_numpy(), length)

    for date, smile in smiles.items():
        length = int(smile["days"].iloc[0])
        mean, shocks = history(length)
        spread = float(return_spread(garch.parameters, daily.loc[date, "h"], length))
        # Silverman's rule. The returns overlap, so only one in `length` of them counts.
        bandwidth = 1.06 * shocks.std() * (shocks.size / length) ** -0.2
        physical = smoothed_histogram(shocks, RETURNS_SHOWN - mean / spread, bandwidth) / spread
        strikes = smile["log_strike"].to_numpy()
        vols = smile["total_vol"].to_numpy()
        neutral = smile_density(strikes, vols, RETURNS_SHOWN * spread, _SMILE_DEGREE)
        yield date, np.log(neutral / np.where(physical > 0, physical, np.nan))


def _chng_curves(smiles: Smiles, chng: Evaluation) -> Iterator[tuple[pd.Timestamp, Floats]]:
    parameters = chng.fit.parameters
    for date, h in chng.days.loc[chng.days.index.isin(list(smiles)), "h"].items():
        length = int(smiles[date]["days"].iloc[0])
        spread = return_spread(parameters, h, length)
        yield date, chng_log_ratio(parameters, h, length, RETURNS_SHOWN * spread)


def _curvatures(curves: pd.DataFrame) -> dict[str, float | None]:
    """Fit a parabola to each median curve: over all of it, and within a standard deviation of zero."""
    numbers = {}
    for source in ("market", "chng"):
        median = median_curve(curves[curves["source"] == source])
        for name, part in (("curvature", median), ("central_curvature", median.loc[-1:1])):
            numbers[f"{source}_{name}"] = np.polyfit(part.index, part, 2)[0] if part.size > 2 else None
    return numbers
