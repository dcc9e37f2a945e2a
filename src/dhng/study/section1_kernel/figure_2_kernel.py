"""Figure 2: the pricing kernel's shape, the news impact curve and the moments of returns, at two etas."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.model.kernel import news_impact
from dhng.model.parameters import Parameters
from dhng.pricing.density import density
from dhng.pricing.moments import moments
from dhng.pricing.vix import vix_persistence
from dhng.study.return_samples import horizons, sample_returns
from dhng.study.simulation_parameters import starting_etas

# A log ratio of two bins is kept if each holds this many paths, which puts its error near 0.1 or below.
_FEWEST_IN_BIN = 200
_SHOCKS = np.linspace(-4, 4, 81)


def kernel_shapes(
    parameters: Parameters, etas: Mapping[str, float], settings: Mapping[str, Any], seed: int, threads: int
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """Compute the panels "kernel", "news" and "moments" under the config's simulation.figures, and facts."""
    starts = starting_etas(parameters, etas)
    levels = {start: starts[start] for start in ("low", "high")}
    h = parameters.stationary_variance
    month = settings["kernel_days"]
    method = "chng" if settings["kernel_eta"] == "held" else "dhng"
    days = horizons(settings["days"], month)
    deviation = float(np.sqrt(moments(parameters, month, h, 1.0, measure="P").variance))
    edges = deviation * np.linspace(-5, 4, 73)
    centres = (edges[1:] + edges[:-1]) / 2
    draws = {
        "binned_day": month,
        "edges": edges,
        "paths": settings["paths"],
        "seed": seed,
        "threads": threads,
    }
    physical = sample_returns(parameters, [1.0], np.array([month]), measure="P", **draws)
    neutral = sample_returns(parameters, list(levels.values()), days, method=method, **draws)
    physical_counts = physical.counts[:, 0].sum(axis=0)
    physical_density = density(parameters, centres, month, h, 1.0, measure="P")
    h_star = mean_risk_neutral_variance(parameters)
    panels: dict[str, list[pd.DataFrame]] = {"kernel": [], "news": [], "moments": []}
    by_start = {}
    for index, (start, eta) in enumerate(levels.items()):
        neutral_counts = neutral.counts[:, index].sum(axis=0)
        kept = np.minimum(physical_counts, neutral_counts) >= min(_FEWEST_IN_BIN, settings["paths"] / 1000)
        neutral_density = density(parameters, centres[kept], month, h, eta, method)
        kernel = pd.DataFrame(
            {
                "start": start,
                "log_return": centres[kept],
                "deviations": centres[kept] / deviation,
                "log_ratio": np.log(neutral_counts[kept] / physical_counts[kept]),
                "by_inversion": np.log(neutral_density / physical_density[kept]),
            }
        )
        impact = news_impact(parameters, _SHOCKS, h_star, eta) if math.isfinite(h_star) else np.nan
        news = pd.DataFrame({"start": start, "shock": _SHOCKS, "impact": impact})
        terms = neutral.moment_frame(index, start, days)
        panels["kernel"].append(kernel)
        panels["news"].append(news)
        panels["moments"].append(terms)
        by_start[start] = {
            "curvature": np.polyfit(kernel["deviations"], kernel["log_ratio"], 2)[0],
            "lowest_skewness": terms["skewness"].min(),
            "highest_kurtosis": terms["kurtosis"].max(),
            "impact_of_minus_two": float(np.interp(-2, _SHOCKS, news["impact"])),
        }
    frames = {name: pd.concat(parts, ignore_index=True) for name, parts in panels.items()}
    return frames, {**settings, "seed": seed, "eta": starts, "starts": by_start}


def mean_risk_neutral_variance(parameters: Parameters) -> float:
    """Compute the mean of h* under Q. As in Theorem 2, the persistence of h is taken at eta = 1."""
    process = parameters.eta_process()
    persistence = vix_persistence(parameters)
    if persistence >= 1:
        return math.inf
    # h adds up omega + alpha eta over all earlier days, and today's eta is correlated with those etas.
    lags = math.ceil(math.log(1e-10) / math.log(max(persistence, 0.5)))
    psi = process.sigma * process.responses(lags + 20_000)
    covariances = np.correlate(psi, psi[:20_000], "valid")[1:]
    inflows = parameters.omega + parameters.alpha * process.mean_eta * np.exp(covariances)
    return float(process.mean_eta * inflows @ persistence ** np.arange(lags))
