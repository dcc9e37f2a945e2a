"""Where the second-order formula stops being good, and how well the library's warning finds those places."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.model.parameters import Parameters
from dhng.pricing import reliability
from dhng.pricing.black import black_delta
from dhng.pricing.exact import exact_prices
from dhng.pricing.forward import forward_prices
from dhng.pricing.seeds import stream
from dhng.study.simulation.design import starting_etas

# The warning's coefficients are fitted where they matter: within this factor of the tolerance.
_FITTED_RANGE = 5.0
_TERMS = "term_"


class Case(NamedTuple):
    parameters: Parameters
    days: int
    h: float
    eta: float


def accuracy_map(
    parameters: Parameters, etas: Mapping[str, Any], settings: Mapping[str, Any]
) -> pd.DataFrame:
    """Compare the formula with the exact price, on a grid around `parameters` and on random models.

    `settings` is the config's simulation.accuracy, with the seed. `sample` is "grid" or "drawn".
    """
    starts = starting_etas(parameters, etas).values()
    h = parameters.stationary_variance
    grid = [
        Case(replace(parameters, sigma=multiple * parameters.sigma), days, h, eta)
        for multiple, days, eta in itertools.product(settings["sigma_multiples"], settings["days"], starts)
    ]
    drawn = drawn_cases(parameters, settings["drawn_models"], max(settings["days"]), settings["seed"])
    distances = np.array(settings["distances"], dtype=float)
    frames = [
        _compare(case, distances, settings["paths"], settings["seed"]).assign(sample=sample)
        for sample, cases in (("grid", grid), ("drawn", drawn))
        for case in cases
    ]
    return pd.concat(frames, ignore_index=True)


def drawn_cases(parameters: Parameters, count: int, longest: int, seed: int) -> Iterator[Case]:
    """Draw models with other GARCH values and states than the grid's. A third are ARMA."""
    random = stream(seed)

    def between(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    for index in range(count):
        persistence = 1 - between(0.01, 0.1)
        leverage = between(0.05, 0.4)
        inflow = between(0.7e-4, 1.6e-4) * (1 - persistence)
        share = random.uniform(0.5, 1)
        root = 1 - between(0.002, 0.1)
        other = random.uniform(-0.3, 0.3)
        theta = random.uniform(-0.4, 0.4)
        is_arma = index % 3 == 2
        model = replace(
            parameters,
            omega=inflow * (1 - share),
            alpha=inflow * share,
            beta=persistence - leverage,
            gamma=math.sqrt(leverage / (inflow * share)),
            phi=(root + other, -root * other) if is_arma else root,
            theta=(theta,) if is_arma else (),
            sigma=between(0.02, 0.13),
        )
        h = model.stationary_variance * between(0.3, 5)
        yield Case(model, round(between(5, max(longest, 5))), h, between(0.5, 3))


def _compare(case: Case, distances: Floats, paths: int, seed: int) -> pd.DataFrame:
    """Price strikes at `distances` from the forward, in Auxiliary's standard deviations at the money."""
    model = case.parameters
    state = (case.days, case.h, case.eta)
    strikes = np.exp(distances * forward_prices(model, 1.0, *state, "auxiliary").total_vol)
    exact = exact_prices(model, strikes, *state, paths=paths, seed=seed)
    vol = forward_prices(model, strikes, *state).total_vol
    frame = pd.DataFrame(
        {
            "sigma": model.sigma,
            "days": case.days,
            "h": case.h,
            "eta": case.eta,
            "distance": distances,
            "moneyness": strikes,
            "delta": black_delta(strikes, exact.prices.total_vol),
            "exact_price": exact.prices.time_value,
            "error": 100 * np.log(vol / exact.prices.total_vol),
            "error_se": 100 * exact.log_vol_error,
            "warned": reliability.unreliable(model, strikes, *state, vol),
        }
    )
    terms = pd.DataFrame(reliability.error_terms(model, strikes, *state, vol)).add_prefix(_TERMS)
    # A price lost in rounding error has no implied volatility to compare with.
    return frame.join(terms)[np.isfinite(exact.prices.total_vol)]


def fitted_coefficients(frame: pd.DataFrame) -> Floats:
    """Regress the log error on the warning's terms, on the grid alone."""
    size = frame["error"].abs() / 100
    near = (size / reliability.TOLERANCE).between(1 / _FITTED_RANGE, _FITTED_RANGE)
    rows = near & (frame["sample"] == "grid")
    return np.linalg.lstsq(frame[rows].filter(like=_TERMS), np.log(size[rows]))[0]


def without_terms(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.drop(columns=frame.filter(like=_TERMS).columns)


def warning_record(frame: pd.DataFrame) -> dict[str, Any]:
    """Count the warning's outcomes. A price that has no implied volatility counts as too far off."""
    size = frame["error"].abs().fillna(np.inf)
    bad = size > 100 * reliability.TOLERANCE
    warned = frame["warned"]
    return {
        "options": len(frame),
        "beyond_tolerance": int(bad.sum()),
        "misses": int((bad & ~warned).sum()),
        "false_alarms": int((~bad & warned).sum()),
    }


def accuracy_facts(frame: pd.DataFrame) -> dict[str, Any]:
    """Summarise the map. Errors are 100 x log implied volatility."""
    grid = frame[frame["sample"] == "grid"]
    return {
        "tolerance": 100 * reliability.TOLERANCE,
        "share_underpriced": float((grid["error"].dropna() < 0).mean()),
        "warning": {sample: warning_record(rows) for sample, rows in frame.groupby("sample")},
        "refitted_coefficients": fitted_coefficients(frame).tolist(),
    }
