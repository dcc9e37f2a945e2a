"""A fit with its series over the sample, and the basis of the numbers that come from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dhng.estimation.results.fit import Fit
from dhng.study.cells import Basis, weakest
from dhng.study.exhibit import noted
from dhng.study.fits import NO_VIX, FitName, Unavailable


@dataclass(frozen=True)
class Evaluation:
    """A fit with its `days` and `options`, which come from `daily_series` and `option_series`.

    `panel` is the basis of the options over the days on which this fit uses them.
    """

    name: FitName
    fit: Fit | Unavailable
    days: pd.DataFrame
    options: pd.DataFrame
    market: Basis
    panel: Basis

    @property
    def basis(self) -> Basis:
        """The basis of the estimates, and of all else that needs no further data."""
        if isinstance(self.fit, Unavailable):
            whose = "" if self.fit.is_general else f"{self.name.label}: "
            return Basis("missing", whose + self.fit.reason)
        if (lost := self.days["eta"].isna()).any():
            return Basis("missing", f"{self.name.label}: eta ran away on {lost.idxmax():%Y-%m-%d}")
        return weakest(self.market, self.panel) if self.name.target == "opt" else self.market

    @property
    def option_basis(self) -> Basis:
        """The basis of numbers that compare the model with the options."""
        basis = weakest(self.basis, self.panel)
        if (broken := int(self.options["model_vol"].isna().sum())) and basis.kind != "missing":
            left_out = (
                f"{self.name.label} leaves out {broken} options that it prices beyond an arbitrage bound"
            )
            return noted(basis, left_out)
        return basis

    @property
    def vix_basis(self) -> Basis:
        """The basis of numbers that compare the model with the volatility index."""
        lacks_index = len(self.days) and self.days["vix"].isna().all()
        return Basis("missing", NO_VIX) if lacks_index else self.basis

    @property
    def vix_errors(self) -> pd.Series:
        return np.log(self.days["vix"] / self.days["model_vix"]).dropna()

    @property
    def option_errors(self) -> pd.Series:
        """Each option's log volatility less the model's, by date."""
        errors = np.log(self.options["implied_vol"] / self.options["model_vol"])
        return errors.set_axis(self.options["date"]).dropna()
