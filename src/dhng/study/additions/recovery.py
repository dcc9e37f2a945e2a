"""How well estimation recovers planted parameters, over many simulated samples."""

import math
import warnings
from collections.abc import Iterable
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import ndtri

from dhng.errors import ConvergenceWarning
from dhng.estimation import api
from dhng.estimation.engine.model import Model, reported_values
from dhng.pseudo.samples import SimulatedSample
from dhng.pseudo.state import Planted
from dhng.study.fits import observe_market


def recover(
    planted: Planted,
    target: str,
    days: int,
    seed: int,
    samples: Iterable[int],
    first_eta: Literal["zeta", "estimated"] | float = "estimated",
) -> pd.DataFrame:
    """Estimate each parameter on simulated samples. A sample depends on its number, not on its batch.

    `target` is "vix" or "options". No fit starts from the planted values. The true first eta is exp(zeta).
    """
    truth = _true_values(planted, target)
    frames = []
    for number in samples:
        sample_seed = int(np.random.SeedSequence([seed, number]).generate_state(1)[0])
        world = SimulatedSample(planted, days, sample_seed)
        if target == "vix":
            data = observe_market(world.market, "total", vix=world.market["vix"])
        else:
            data = observe_market(world.market, "total", options=world.options)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # the summary counts them
            fit = api.fit_checked(data, "dhng", {"first_eta": first_eta})
        frame = fit.estimates.assign(planted=truth, target=target, sample=number, converged=fit.converged)
        frames.append(frame.rename_axis("parameter").reset_index())
    return pd.concat(frames, ignore_index=True).assign(basis="simulated")


def _true_values(planted: Planted, target: str) -> pd.Series:
    sigma_e = planted.vix_error if target == "vix" else planted.sigma_e
    rho = 0.0 if target == "vix" else planted.rho
    model = Model("dhng", planted.parameters, sigma_e, rho, first_eta=math.exp(planted.parameters.zeta))
    return pd.Series(reported_values(model, target))


def summarise(estimates: pd.DataFrame, level: float) -> pd.DataFrame:
    """Find bias and coverage over the fits that converged. `intervals` counts those with standard errors."""
    rows = []
    for (target, parameter), every in estimates.groupby(["target", "parameter"], sort=False):
        fits = every[every["converged"]]
        errors = fits["estimate"] - fits["planted"]
        known = fits["standard_error"].dropna()
        covered = errors[known.index].abs() <= ndtri((1 + level) / 2) * known
        rows.append(
            {
                "target": target,
                "parameter": parameter,
                "planted": every["planted"].iloc[0],
                "samples": len(every),
                "converged": len(fits),
                "bias": errors.mean(),
                "bias_se": errors.sem(),
                "spread": errors.std(),
                "median_standard_error": known.median(),
                "intervals": len(known),
                "coverage": covered.mean(),
            }
        )
    return pd.DataFrame(rows).assign(basis="simulated")
