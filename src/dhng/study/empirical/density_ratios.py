"""Figure 1: weekly log ratios of the one-month risk-neutral density to the physical one."""

import warnings
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.errors import ConvergenceWarning
from dhng.estimation import api
from dhng.estimation.results.fit import Fit
from dhng.model.parameters import TRADING_DAYS
from dhng.settings.study import RatioSettings
from dhng.study.cells import Basis, weakest
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, facts, overall
from dhng.study.fits import observe_market
from dhng.study.simulation.return_densities import (
    chng_log_ratio,
    past_shocks,
    return_spread,
    smile_density,
    smoothed_histogram,
)

COLUMNS = ("source", "date", "year", "z", "log_ratio")
_POINTS = 51
_FEWEST_RETURNS = 5 * TRADING_DAYS  # sixty separate months for the histogram


def choose_years(wanted: Sequence[int], present: Sequence[int]) -> list[int]:
    """Take the wanted years that are present, and make up the number with others spread over the rest."""
    kept = set(wanted) & set(present)
    others = sorted(set(present) - kept)
    count = min(len(set(wanted)) - len(kept), len(others))
    return sorted(kept | {others[(2 * i + 1) * len(others) // (2 * count)] for i in range(count)})


def density_ratios(
    chains: pd.DataFrame,
    days: pd.DataFrame,
    returns: str,
    basis: Basis,
    chng_fits: Sequence[Evaluation],
    settings: RatioSettings,
) -> Exhibit:
    """Compute Figure 1 on the sample's `days`. The model is the first of `chng_fits` that exists."""
    if basis.kind == "missing":
        return _unavailable(basis.note)
    smiles = dict(_smiles(chains[chains["date"].isin(days.index)], settings))
    if not smiles:
        return _unavailable(
            f"no Wednesday has a one-month chain of {settings.fewest_strikes} strikes or more"
        )
    if len(days) < _FEWEST_RETURNS:
        return _unavailable(f"{len(days)} daily returns are too few for a histogram of monthly ones")
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        garch = api.fit_checked(observe_market(days, returns), "hng", {})
    if not garch.converged:
        return _unavailable("the GARCH model of the returns, which scales their histogram, did not converge")
    years = choose_years(settings.years, [date.year for date in smiles])
    smiles = {date: smile for date, smile in smiles.items() if date.year in years}
    z = np.linspace(min(settings.returns_shown), max(settings.returns_shown), _POINTS)
    curves = {("market", date): curve for date, curve in _market_curves(smiles, garch, z, settings)}
    chng = next((fit for fit in chng_fits if fit.basis.kind != "missing"), chng_fits[0])
    if isinstance(chng.fit, Fit) and chng.basis.kind != "missing":
        for date, h in chng.days["h"][chng.days.index.isin(list(smiles))].items():
            parameters = chng.fit.parameters
            length = int(smiles[date]["days"].iloc[0])
            curves["chng", date] = chng_log_ratio(
                parameters, h, length, z * return_spread(parameters, h, length)
            )
    weeks = {key: pd.Series(curve, z, name="log_ratio") for key, curve in curves.items()}
    frame = pd.concat(weeks, names=["source", "date", "z"]).reset_index()
    frame = frame.assign(year=frame["date"].dt.year)[list(COLUMNS)]
    return Exhibit(
        frame,
        facts(
            overall([basis, weakest(basis, chng.basis)]),
            years=years,
            model=chng.name.label,
            series={"market": described(basis), "chng": described(chng.basis)},
            by_year={year: _curvatures(frame[frame["year"] == year]) for year in years},
        ),
    )


def _unavailable(reason: str) -> Exhibit:
    return Exhibit(pd.DataFrame(columns=list(COLUMNS)), facts(Basis("missing", reason), years=[], by_year={}))


def _smiles(chains: pd.DataFrame, settings: RatioSettings) -> Iterator[tuple[pd.Timestamp, pd.DataFrame]]:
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
    for date, smile in quotes[distance.between(*sorted(settings.strikes_used))].groupby("date"):
        strikes = smile["log_strike"]
        enough = strikes.nunique() >= max(settings.fewest_strikes, settings.degree + 2)
        if enough and strikes.min() < 0 < strikes.max():
            yield date, smile


def _market_curves(
    smiles: dict[pd.Timestamp, pd.DataFrame], garch: Fit, z: Floats, settings: RatioSettings
) -> Iterator[tuple[pd.Timestamp, Floats]]:
    daily = garch.filtered
    excess = (daily["return"] - daily["rate"] / garch.parameters.year_days).to_numpy()

    @cache
    def history(length: int) -> tuple[float, Floats]:
        return past_shocks(garch.parameters, excess, daily["h"].to_numpy(), length)

    for date, smile in smiles.items():
        length = int(smile["days"].iloc[0])
        mean, shocks = history(length)
        spread = float(return_spread(garch.parameters, daily.loc[date, "h"], length))
        # The returns overlap, so only one in `length` of them counts towards the bandwidth.
        rule = 1.06 * shocks.std() * (shocks.size / length) ** -0.2
        bandwidth = rule if settings.bandwidth == "auto" else float(settings.bandwidth)
        physical = smoothed_histogram(shocks, z - mean / spread, bandwidth) / spread
        strikes = smile["log_strike"].to_numpy()
        vols = smile["total_vol"].to_numpy()
        neutral = smile_density(strikes, vols, z * spread, settings.degree)
        yield date, np.log(neutral / np.where(physical > 0, physical, np.nan))


def median_curve(curves: pd.DataFrame) -> pd.Series:
    """Take the weeks' median at each z where at least half of them have a value."""
    by_z = curves.groupby("z")["log_ratio"]
    return by_z.median()[2 * by_z.count() >= curves["date"].nunique()]


def _curvatures(curves: pd.DataFrame) -> dict[str, float | None]:
    """Fit a parabola to each median curve: over all of it, and within a standard deviation of zero."""
    numbers = {}
    for source in ("market", "chng"):
        median = median_curve(curves[curves["source"] == source])
        for name, part in (("curvature", median), ("central_curvature", median.loc[-1:1])):
            numbers[f"{source}_{name}"] = np.polyfit(part.index, part, 2)[0] if part.size > 2 else None
    return numbers
