"""Figure S.2: the error of the GARCH volatility forecast, against log eta on the day that it was made."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dhng.model.garch import expected_variances
from dhng.model.parameters import Parameters
from dhng.study.exhibit import Exhibit
from dhng.study.run_data import FitSeries
from dhng.study.section4_empirical.halves import Half, fits_by_source, informed_days, joined


def prediction_errors(
    fits: Mapping[str, FitSeries], parameters: Mapping[str, Parameters], horizon: int
) -> Exhibit:
    """Tabulate the errors over `horizon` days, in percent a year. Both mappings are by the fit's name."""
    halves = {}
    for source, by_model in fits_by_source(fits, ["dhng"]).items():
        fit = by_model["dhng"]
        estimates = parameters["_".join(fit.name)]
        variances = variance_forecasts(estimates, fit.days["h"], horizon)
        volatility = 100 * np.sqrt(estimates.year_days * variances)
        frame = pd.DataFrame({"log_eta": np.log(informed_days(fit)["eta"])})
        frame = frame.assign(error=volatility["outcome"] - volatility["forecast"]).dropna()
        numbers = {"correlation": frame["log_eta"].corr(frame["error"])}
        halves[source] = Half(frame.rename_axis("date").reset_index(), frame.index, fit.basis, numbers)
    return joined(halves, horizon=horizon)


def variance_forecasts(parameters: Parameters, h: pd.Series, horizon: int) -> pd.DataFrame:
    """Average h over the next `horizon` days, as expected and as it turned out. `h` is the next day's."""
    forecast = expected_variances(parameters, h, horizon).mean(axis=1)
    return pd.DataFrame({"forecast": forecast, "outcome": h.rolling(horizon).mean().shift(1 - horizon)})
