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
from dhng.estimation.engine.filter import Model
from dhng.estimation.engine.likelihood import reported_values
from dhng.pseudo.samples import SimulatedSample
from dhng.pseudo.state import Planted
from dhng.study.fits import observe_market


def recover(
    planted: Planted,
    target: str,
    days: int,
    seed: int,
    samples: Iterable[int],
    first_eta: Literal["zeta", "estimated"] | float = "zeta",
) -> pd.DataFrame:
    """Estimate each parameter on simulated samples. A sample depends on its number, not on its batch.

    `target` is "vix" or "options". No fit starts from the planted values. The true first eta is exp(zeta).
    """
    errors = (planted.vix_error, 0.0) if target == "vix" else (planted.sigma_e, planted.rho)
    true_model = Model("dhng", planted.parameters, *errors, first_eta=math.exp(planted.parameters.zeta))
    truth = pd.Series(reported_values(true_model, target))
    frames = []
    for sample in samples:
        world = SimulatedSample(
            planted, days, int(np.random.SeedSequence([seed, sample]).generate_state(1)[0])
        )
        market = world.market
        vix, options = (market["vix"], None) if target == "vix" else (None, world.options)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # counted in the summary
            fit = api.fit_checked(
                observe_market(market, "total", vix, options), "dhng", {"first_eta": first_eta}
            )
        frame = fit.estimates.assign(planted=truth, target=target, sample=sample, converged=fit.converged)
        frames.append(frame.rename_axis("parameter").reset_index())
    return pd.concat(frames, ignore_index=True).assign(basis="simulated")


def summarise(estimates: pd.DataFrame, level: float) -> pd.DataFrame:
    """Bias and coverage over the fits that converged. `intervals` counts those with a standard error."""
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
