"""The errors of a model's volatilities against the market's."""

import numpy as np
import pandas as pd

from dhng.arrays import rms


def log_errors(prices: pd.DataFrame) -> pd.Series:
    """Compute each pricing error: the log of the market's volatility less the log of the model's."""
    return np.log(prices["market_vol"] / prices["model_vol"])


def log_rmse(prices: pd.DataFrame) -> float:
    """Compute the root mean square of the pricing errors, times 100."""
    return 100 * rms(log_errors(prices))
