"""Densities of the log return over the forward: from a smile, from past returns, and from CHNG."""

import numpy as np
from numpy.polynomial import Polynomial
from scipy.special import ndtr

from dhng.arrays import Floats
from dhng.model.garch import expected_variances
from dhng.model.parameters import Parameters
from dhng.model.risk_neutral import risk_neutral
from dhng.pricing.transform import physical_mgf

# The Fourier integral's nodes, in units of one over the return's standard deviation.
_STEP = 0.1
_REACH = 80.0
_FURTHEST = 20.0  # standard deviations, beyond which a weight would underflow


def _normal_density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


def smile_density(log_strikes: Floats, total_vols: Floats, returns: Floats, degree: int) -> Floats:
    """Compute the risk-neutral density at `returns`, from a polynomial through one expiry's smile.

    Strikes are log(strike / forward). The density is the exact second derivative in the strike of Black's
    price along the polynomial. It is NaN outside the quoted strikes, and wherever it is not positive.
    """
    # A volatility's noise is about its spread over its vega, and spreads grow like the root of the price.
    distance = np.minimum(np.abs(log_strikes) / total_vols, _FURTHEST)
    vega = _normal_density(distance)
    weights = vega / np.sqrt(vega - distance * ndtr(-distance))
    smile = Polynomial.fit(log_strikes, total_vols, degree, w=weights)
    vol = smile(returns)
    slope = smile.deriv()(returns)
    bend = smile.deriv(2)(returns)
    d2 = -returns / vol - vol / 2
    density = _normal_density(d2) * ((1 + (d2 + vol) * slope) * (1 + d2 * slope) / vol + bend)
    usable = (returns >= log_strikes.min()) & (returns <= log_strikes.max()) & (vol > 0) & (density > 0)
    return np.where(usable, density, np.nan)


def return_spread(parameters: Parameters, h: Floats | float, days: int) -> Floats:
    """Return the root of the expected sum of daily variances under P, when the first day's is `h`."""
    return np.sqrt(expected_variances(parameters, h, days).sum(axis=-1))


def past_shocks(parameters: Parameters, excess_returns: Floats, h: Floats, days: int) -> tuple[float, Floats]:
    """Return the mean return over `days` sessions, and each overlapping return's standardised excess.

    h[t] is the variance of return t + 1, so that each spread was known before its return began.
    """
    level = np.cumsum(excess_returns)
    returns = level[days:] - level[:-days]
    return float(returns.mean()), (returns - returns.mean()) / return_spread(parameters, h[:-days], days)


def smoothed_histogram(values: Floats, points: Floats, bandwidth: float) -> Floats:
    """Estimate a density by a Gaussian kernel, shrunk so that smoothing adds no variance."""
    mean = values.mean()
    variance = values.var()
    shrink = np.sqrt(variance / (variance + bandwidth**2))
    centres = mean + shrink * (values - mean)
    width = shrink * bandwidth
    return _normal_density((points[:, None] - centres) / width).mean(axis=1) / width


def garch_density(parameters: Parameters, h: float, days: int, returns: Floats) -> Floats:
    """Compute the density of the excess log return over `days` sessions under P, by Fourier inversion."""
    step = _STEP / float(return_spread(parameters, h, days))
    s = 1j * step * np.arange(0.5, _REACH / _STEP)
    terms = physical_mgf(parameters, s, days, h) * np.exp(-np.multiply.outer(returns, s))
    return terms.real.sum(axis=-1) * step / np.pi


def chng_log_ratio(parameters: Parameters, h: float, days: int, returns: Floats) -> Floats:
    """Compute the log of CHNG's risk-neutral over its physical density, or NaN if lost in rounding."""
    eta = float(np.exp(parameters.zeta))
    omega, beta, alpha, gamma = map(float, risk_neutral(parameters, eta, eta))
    under_q = Parameters(0.0, omega, beta, alpha, gamma)
    densities = np.array(
        [garch_density(under_q, eta * h, days, returns), garch_density(parameters, h, days, returns)]
    )
    logs = np.log(np.where(densities > 1e-6 * densities.max(), densities, np.nan))
    return logs[0] - logs[1]
