"""Section 1: the pricing kernel, and what eta does to the law of returns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from dhng.arrays import Floats
from dhng.model.garch import next_variance
from dhng.model.kernel import log_kernel, news_impact, risk_aversion
from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.study.claims.evidence import Evidence, LackingError, largest_gap, rounding_effect, share
from dhng.study.claims.verdicts import Finding

_RATE = 0.03 / TRADING_DAYS  # any rate but 0 tells R from R - r


class Day(NamedTuple):
    """One day from the mean variance, on Gauss-Hermite nodes. `kernel` is Assumption 2's, as defined."""

    weights: Floats
    excess: Floats
    next_variance: Floats
    kernel: Floats


def one_day(p: Parameters, eta: float) -> Day:
    z, weights = np.polynomial.hermite_e.hermegauss(60)
    weights = weights / weights.sum()
    h = p.stationary_variance
    excess = (p.lambda_ - 0.5) * h + np.sqrt(h) * z
    following = next_variance(p, h, z)
    aversion = risk_aversion(p, eta)
    kernel = np.exp(aversion.equity * excess + aversion.variance * following)
    return Day(weights, excess, following, kernel / (weights @ kernel))


def leverage(evidence: Evidence) -> float:
    p = evidence.results.parameters
    day = one_day(p, 1.0)
    covariance = np.cov(day.excess, day.next_variance, aweights=day.weights, bias=True)[0, 1]
    return largest_gap(-2 * p.gamma * p.alpha * p.stationary_variance, covariance)


def risk_neutral_day(evidence: Evidence, etas: Sequence[float]) -> float:
    p = evidence.results.parameters
    found = []
    for eta in etas:
        day = one_day(p, eta)
        weights = day.weights * day.kernel
        variance = np.cov(day.excess, aweights=weights, bias=True)
        found += [weights @ np.exp(day.excess), variance / (eta * p.stationary_variance)]
    return largest_gap(found, 1.0)


def quadratic_kernel(evidence: Evidence, eta: float) -> Finding:
    p = evidence.results.parameters
    day = one_day(p, eta)
    proved = np.exp(log_kernel(p, day.excess, p.stationary_variance, eta)) / day.kernel
    gaps = [largest_gap(ratio, 1.0) for ratio in (proved * np.exp(-p.lambda_ * _RATE), proved)]
    detail = f"With the return less the interest rate, as in the lemma's proof, the gap is {gaps[1]:.4f}%."
    return Finding(gaps[0], detail)


def printed_news_impact(evidence: Evidence, eta: float) -> float:
    p = evidence.results.parameters
    z = np.linspace(-3, 3, 13)
    h_star = eta * p.stationary_variance
    printed = p.alpha * eta**2 * z**2 - 2 * p.alpha * p.gamma * eta * np.sqrt(h_star) * z
    return largest_gap(printed, news_impact(p, z, h_star, eta))


def kernel_shapes(evidence: Evidence) -> Finding:
    low, high = (evidence.facts("figure_2")["starts"][start]["curvature"] for start in ("low", "high"))
    if low is None or high is None:
        raise LackingError("too few paths were simulated to give the kernel a shape")
    return share([low < 0, high > 0], "shapes", f"The curvatures are {low:.2f} and {high:.2f}.")


def higher_moments(evidence: Evidence) -> Finding:
    starts = evidence.facts("figure_2")["starts"]
    skewness, kurtosis = (
        [starts[start][name] for start in ("low", "high")] for name in ("lowest_skewness", "highest_kurtosis")
    )
    detail = "Skewness reaches {:.2f} and {:.2f}, and kurtosis {:.2f} and {:.2f}.".format(
        *skewness, *kurtosis
    )
    return share([skewness[1] < skewness[0], kurtosis[1] > kurtosis[0]], "moments", detail)


def response_to_bad_news(evidence: Evidence) -> float:
    starts = evidence.facts("figure_2")["starts"]
    return starts["high"]["impact_of_minus_two"] / starts["low"]["impact_of_minus_two"]


def stationary_quantile(evidence: Evidence, probability: float) -> Finding:
    def quantile(parameters: Parameters) -> float:
        process = parameters.eta_process()
        return float(np.exp(process.zeta + ndtri(probability) * np.sqrt(process.variance)))

    rounding = rounding_effect(quantile, "dhng_opt")
    detail = f"The rounding of the published estimates can move it by {rounding:.2f}."
    return Finding(quantile(evidence.results.parameters), detail, rounding=rounding)


def curvatures(evidence: Evidence, source: str, signs: dict[int, int]) -> Finding:
    """Count the years whose kernel bends as `signs` says: 1 for a U, and -1 for an inverted one."""
    figure = evidence.facts("figure_1")
    evidence.part(figure["series"][source])
    shares = []
    for measure in ("curvature", "central_curvature"):
        found = {year: figure["by_year"].get(str(year), {}).get(f"{source}_{measure}") for year in signs}
        if absent := [str(year) for year, curvature in found.items() if curvature is None]:
            raise LackingError(f"Figure 1 has no curve for {', '.join(absent)}")
        shares.append(share([sign * found[year] > 0 for year, sign in signs.items()]).value)
    detail = f"Within a standard deviation of zero, the share is {shares[1]:.0f}%."
    return Finding(shares[0], detail, others=(shares[1],))
