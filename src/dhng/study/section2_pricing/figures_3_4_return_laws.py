"""Figures 3 and 4: the density and the moments of cumulative returns, simulated and by each formula."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.pricing.density import density
from dhng.pricing.moments import moments
from dhng.study.exhibit import Exhibit
from dhng.study.return_samples import STATISTICS, horizons, moment_frame, sample_returns
from dhng.study.simulation_parameters import APPROXIMATIONS, SimulationParameters, starting_etas


def return_laws(
    source: SimulationParameters, etas: Mapping[str, float], *, paths: int, days: int, seed: int, threads: int
) -> tuple[Exhibit, Exhibit]:
    """Compute Figure 3, the density after `days`, and Figure 4, the moments up to then, from one sample."""
    parameters = source.parameters
    starts = starting_etas(parameters, etas)
    h = parameters.stationary_variance
    maturities = horizons(days)
    deviation = np.sqrt(moments(parameters, days, h, starts["mean"], "auxiliary").variance)
    edges = deviation * np.linspace(-4.5, 3.5, 129)
    centres = (edges[1:] + edges[:-1]) / 2
    width = edges[1] - edges[0]
    sample = sample_returns(
        parameters,
        list(starts.values()),
        maturities,
        binned_day=days,
        edges=edges,
        paths=paths,
        seed=seed,
        threads=threads,
    )
    densities = []
    terms = []
    distances: dict[str, Any] = {start: {} for start in starts}
    at_longest: dict[str, Any] = {start: {} for start in starts}
    for index, (start, eta) in enumerate(starts.items()):
        curves = {"start": start, "log_return": centres, "true": sample.density[index]}
        simulated = sample.moment_frame(index, start, maturities)
        terms.append(simulated)
        for method in APPROXIMATIONS:
            curves[method] = density(parameters, centres, days, h, eta, method)
            distances[start][method] = np.abs(curves[method] - sample.density[index]).sum() * width / 2
            by_formula = moment_frame(
                start, method, maturities, moments(parameters, maturities, h, eta, method)
            )
            terms.append(by_formula)
            at_longest[start][method] = by_formula.iloc[-1][list(STATISTICS)].to_dict()
        at_longest[start]["true"] = simulated.iloc[-1].drop(["start", "series", "days"]).to_dict()
        densities.append(pd.DataFrame(curves))
    shared = {"paths": paths, "seed": seed, "days": days, "eta": starts}
    figure_3 = Exhibit(
        pd.concat(densities, ignore_index=True).assign(basis=source.basis.kind),
        source.facts(**shared, total_variation=distances),
    )
    figure_4 = Exhibit(
        pd.concat(terms, ignore_index=True).assign(basis=source.basis.kind),
        source.facts(**shared, at_longest=at_longest),
    )
    return figure_3, figure_4
