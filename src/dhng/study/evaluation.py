"""A fit with its series over the sample, and the basis of the numbers that come from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dhng.estimation.results.fit import Fit
from dhng.study.cells import Basis, weakest
from dhng.study.exhibit import noted
from dhng.study.run_data import FitName, fit_basis


@dataclass(frozen=True)
class Evaluation:
    """A fit with its `days` and `options`, which come from `daily_series` and `option_series`.

    `options` is empty if the fit prices none. `panel` is their basis over the days on which it uses them.
    """

    name: FitName
    fit: Fit
    days: pd.DataFrame
    options: pd.DataFrame
    market: Basis
    panel: Basis | None

    @property
    def basis(self) -> Basis:
        """The basis of the estimates, and of all else that needs no further data."""
        return fit_basis(self.name, self.market, self.panel)

    @property
    def option_basis(self) -> Basis:
        """The basis of numbers that compare the model with the options."""
        basis = weakest(self.market, self.panel) if self.panel else self.market
        if broken := int(self.options["model_vol"].isna().sum()):
            label = self.name.label
            return noted(
                basis, f"{label} leaves out {broken} options that it prices beyond an arbitrage bound"
            )
        return basis

    @property
    def vix_errors(self) -> pd.Series:
        """The log volatility index less the model's, by date."""
        return np.log(self.days["vix"] / self.days["model_vix"]).dropna()

    @property
    def option_errors(self) -> pd.Series:
        """Each option's log volatility less the model's, by date."""
        errors = np.log(self.options["implied_vol"] / self.options["model_vol"])
        return errors.set_axis(self.options["date"]).dropna()
