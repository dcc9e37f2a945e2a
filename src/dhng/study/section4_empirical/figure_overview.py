"""Our summary of Figures 5 and 6 in one figure."""

from collections.abc import Mapping

import pandas as pd

from dhng.study.exhibit import Exhibit, facts, first_and_last
from dhng.study.run_data import FitSeries
from dhng.study.section4_empirical.halves import MODELS, fits_by_source, volatilities


def overview(fits: Mapping[str, FitSeries]) -> Exhibit:
    """Tabulate the volatility index, both models' values of it and DHNG's eta.

    Without fits to an index, each day's mean implied volatility stands in.
    """
    source, by_model = next(iter(fits_by_source(fits, MODELS).items()))
    dhng = by_model["dhng"]
    frame = pd.DataFrame({"vix": volatilities(dhng)["market_vol"]})
    frame["eta"] = dhng.days["eta"]
    for model, fit in by_model.items():
        frame[model] = volatilities(fit)["model_vol"]
    return Exhibit(frame, facts(dhng.basis, source=source, **first_and_last(frame.index)))
