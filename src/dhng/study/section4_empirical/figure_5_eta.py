"""Figure 5: the filtered variance risk ratio."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dhng.study.exhibit import Exhibit
from dhng.study.run_data import FitSeries
from dhng.study.section4_empirical.halves import Half, fits_by_source, informed_days, joined


def eta_paths(fits: Mapping[str, FitSeries], model_free: pd.Series | None = None) -> Exhibit:
    """Tabulate DHNG's eta from each source. `model_free` is the monthly ratio of Figure S.1."""
    halves = {}
    log_etas = {}
    for source, by_model in fits_by_source(fits, ["dhng"]).items():
        fit = by_model["dhng"]
        eta = informed_days(fit)["eta"]
        numbers = {"min": eta.min(), "max": eta.max(), "share_below_one": (eta < 1).mean()}
        halves[source] = Half(eta.rename_axis("date").reset_index(), eta.index, fit.basis, numbers)
        log_etas[source] = np.log(eta)
    correlations = {"correlation": None, "model_free_correlation": None}
    if len(log_etas) == 2:
        correlations["correlation"] = log_etas["vix"].corr(log_etas["options"])
    if "vix" in log_etas and model_free is not None:
        monthly = log_etas["vix"].resample("ME").last()
        correlations["model_free_correlation"] = monthly.corr(np.log(model_free))
    return joined(halves, **correlations)
