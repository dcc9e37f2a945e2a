"""Figures 2 to 4: the kernel's shape, news impact, and the density and moments of cumulative returns."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers
from dhng.model.kernel import news_impact
from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.pricing.density import density
from dhng.pricing.moments import Moments, moments
from dhng.pricing.vix import vix_persistence
from dhng.study.simulation.design import APPROXIMATIONS, starting_etas
from dhng.study.simulation.return_samples import sample_returns

STATISTICS = ("variance", "skewness", "kurtosis")
# A log ratio of two bins is kept if each holds this many paths, which puts its error near 0.1 or below.
_FEWEST_IN_BIN = 200
_HORIZONS = 24


class Exhibits(NamedTuple):
    frames: dict[str, pd.DataFrame]
    facts: dict[str, dict[str, Any]]


def return_laws(
    parameters: Parameters, etas: Mapping[str, float], settings: Mapping[str, Any], seed: int, threads: int
) -> Exhibits:
    """Compute Figures 2 to 4 under the config's simulation.figures, keyed by their files' stems."""
    starts = starting_etas(parameters, etas)
    draws = {"paths": settings["paths"], "seed": seed, "threads": threads}
    levels = {name: starts[name] for name in ("low", "high")}
    shapes = _kernel_shapes(parameters, levels, settings, draws)
    laws = _laws(parameters, starts, settings, draws)
    shared = {"paths": settings["paths"], "seed": seed, "days": settings["days"], "eta": starts}
    facts = {name: shared | content for name, content in (shapes.facts | laws.facts).items()}
    return Exhibits(shapes.frames | laws.frames, facts)


def mean_risk_neutral_variance(parameters: Parameters) -> float:
    """Compute the mean of h* under Q. As in Theorem 2, the persistence of h is taken at eta = 1."""
    p = parameters
    process = parameters.eta_process()
    rate = vix_persistence(parameters)
    if rate >= 1:
        return math.inf
    # h adds up omega + alpha eta over all earlier days, and today's eta is correlated with those etas.
    lags = math.ceil(math.log(1e-10) / math.log(max(rate, 0.5)))
    psi = process.sigma * process.responses(lags + 20_000)
    covariances = np.correlate(psi, psi[:20_000], "valid")[1:]
    inflows = p.omega + p.alpha * process.mean_eta * np.exp(covariances)
    return float(process.mean_eta * inflows @ rate ** np.arange(lags))


def _horizons(longest: int, *also: int) -> Integers:
    """Choose horizons that are closer at the short end, where the moments bend most."""
    spread = np.round(np.linspace(1, math.sqrt(longest), _HORIZONS) ** 2)
    return np.unique([*spread, *also]).astype(np.int64)


def _moment_rows(
    start: str, series: str, days: Integers, values: Moments, errors: Floats | None
) -> pd.DataFrame:
    """Tabulate moments, with the variance annual and times 100. `errors` is statistic x day."""
    scales = np.array([100 * TRADING_DAYS / days, np.ones(days.size), np.ones(days.size)])
    frame = pd.DataFrame({"start": start, "series": series, "days": days})
    frame[list(STATISTICS)] = (scales * values[1:]).T
    frame[[f"{name}_se" for name in STATISTICS]] = np.nan if errors is None else (scales * errors).T
    return frame


def _kernel_shapes(
    parameters: Parameters, levels: Mapping[str, float], settings: Mapping[str, Any], draws: Mapping[str, Any]
) -> Exhibits:
    p = parameters
    h = parameters.stationary_variance
    month = settings["kernel_days"]
    method = "chng" if settings["kernel_eta"] == "held" else "dhng"
    days = _horizons(settings["days"], month)
    deviation = float(np.sqrt(moments(p, month, h, 1.0, measure="P").variance))
    edges = deviation * np.linspace(-5, 4, 73)
    centres = (edges[1:] + edges[:-1]) / 2
    physical = sample_returns(p, [1.0], np.array([month]), month, edges, measure="P", **draws)
    neutral = sample_returns(p, list(levels.values()), days, month, edges, method=method, **draws)
    exact_physical = density(p, centres, month, h, 1.0, measure="P")
    h_star = mean_risk_neutral_variance(p)
    shocks = np.linspace(-4, 4, 81)
    kernels = []
    news = []
    terms = []
    facts = {}
    for index, (start, eta) in enumerate(levels.items()):
        p_counts = physical.counts[:, 0].sum(axis=0)
        q_counts = neutral.counts[:, index].sum(axis=0)
        kept = np.minimum(p_counts, q_counts) >= min(_FEWEST_IN_BIN, settings["paths"] / 1000)
        z = centres[kept] / deviation
        ratio = np.log(q_counts[kept] / p_counts[kept])
        by_inversion = np.log(density(p, centres[kept], month, h, eta, method) / exact_physical[kept])
        columns = {
            "log_return": centres[kept],
            "deviations": z,
            "log_ratio": ratio,
            "by_inversion": by_inversion,
        }
        kernels.append(pd.DataFrame({"start": start} | columns))
        impact = news_impact(p, shocks, h_star, eta) if math.isfinite(h_star) else np.nan
        news.append(pd.DataFrame({"start": start, "shock": shocks, "impact": impact}))
        values = Moments(*np.array(neutral.moments)[:, index])
        terms.append(_moment_rows(start, "true", days, values, np.array(neutral.moment_errors)[1:, index]))
        facts[start] = {
            "curvature": np.polyfit(z, ratio, 2)[0],
            "lowest_skewness": values.skewness.min(),
            "highest_kurtosis": values.kurtosis.max(),
            "impact_of_minus_two": float(np.interp(-2, shocks, news[-1]["impact"])),
        }
    panels = {"kernel": kernels, "news": news, "moments": terms}
    frames = {f"figure_2_{name}": pd.concat(parts, ignore_index=True) for name, parts in panels.items()}
    head = {"kernel_days": month, "kernel_eta": settings["kernel_eta"]}
    return Exhibits(frames, {"figure_2": head | {"starts": facts}})


def _laws(
    parameters: Parameters, starts: Mapping[str, float], settings: Mapping[str, Any], draws: Mapping[str, Any]
) -> Exhibits:
    p = parameters
    h = parameters.stationary_variance
    longest = settings["days"]
    days = _horizons(longest)
    edges = np.sqrt(moments(p, longest, h, starts["mean"], "auxiliary").variance) * np.linspace(
        -4.5, 3.5, 129
    )
    centres = (edges[1:] + edges[:-1]) / 2
    width = edges[1] - edges[0]
    sample = sample_returns(p, list(starts.values()), days, longest, edges, **draws)
    densities = []
    terms = []
    distances: dict[str, Any] = {start: {} for start in starts}
    last: dict[str, Any] = {start: {} for start in starts}
    for index, (start, eta) in enumerate(starts.items()):
        curves = {"start": start, "log_return": centres, "true": sample.density[index]}
        values = Moments(*np.array(sample.moments)[:, index])
        true = _moment_rows(start, "true", days, values, np.array(sample.moment_errors)[1:, index])
        terms.append(true)
        for method in APPROXIMATIONS:
            curves[method] = density(p, centres, longest, h, eta, method)
            distances[start][method] = np.abs(curves[method] - sample.density[index]).sum() * width / 2
            terms.append(_moment_rows(start, method, days, moments(p, days, h, eta, method), None))
            last[start][method] = {name: terms[-1][name].iloc[-1] for name in STATISTICS}
        last[start]["true"] = true.iloc[-1].drop(["start", "series", "days"]).to_dict()
        densities.append(pd.DataFrame(curves))
    frames = {
        "figure_3": pd.concat(densities, ignore_index=True),
        "figure_4": pd.concat(terms, ignore_index=True),
    }
    return Exhibits(frames, {"figure_3": {"total_variation": distances}, "figure_4": {"at_longest": last}})
