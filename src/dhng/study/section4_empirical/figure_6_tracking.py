"""Figure 6: how closely each model follows the VIX, and each day's mean implied volatility."""

from collections.abc import Mapping

import pandas as pd

from dhng.study.exhibit import Exhibit
from dhng.study.run_data import FitSeries
from dhng.study.section4_empirical.halves import MODELS, Half, fits_by_source, joined, volatilities


def model_against_market(fits: Mapping[str, FitSeries]) -> Exhibit:
    """Tabulate the market's and each model's volatility by day, in percent."""
    halves = {}
    for source, by_model in fits_by_source(fits, MODELS).items():
        parts = {model: volatilities(fit) for model, fit in by_model.items()}
        frame = pd.concat(parts, names=["model", "date"]).reset_index()
        halves[source] = Half(frame, parts["dhng"].index, by_model["dhng"].basis)
    return joined(halves)
