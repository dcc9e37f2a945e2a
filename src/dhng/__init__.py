"""Option pricing with time-varying volatility risk aversion (Hansen and Tong).

    data = dhng.simulated_data().market
    result = dhng.fit(data.returns, data.vix, rate=data.rate)
    print(result.summary())
    result.price("call", spot=100, strike=105, days=63, rate=0.05)

The names in `__all__` are public. Each is imported when it is first used, so importing dhng is instant and
compiles nothing.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Type checkers and editors read the imports and `__all__`; Python reads _MODULES. A test keeps them equal.
if TYPE_CHECKING:
    from dhng.errors import AccuracyWarning, ConvergenceWarning, DataWarning, FitWarning, InputError
    from dhng.estimation.api import filter, fit
    from dhng.estimation.backtesting.backtest import Backtest, backtest
    from dhng.estimation.engine.error_law import ErrorLaw
    from dhng.estimation.results.comparison import compare
    from dhng.estimation.results.fit import Fit, load
    from dhng.estimation.results.summary import Summary
    from dhng.io.market import load_data
    from dhng.io.options.tidy import read_options
    from dhng.model.kernel import RiskAversion, log_kernel, news_impact, risk_aversion
    from dhng.model.parameter_file import load_parameters
    from dhng.model.parameters import Parameters
    from dhng.model.published import published_errors, published_parameters
    from dhng.model.state import State
    from dhng.pricing.density import density
    from dhng.pricing.exact import SampledPrices, exact_prices
    from dhng.pricing.forward import ForwardPrices
    from dhng.pricing.moments import Moments, moments
    from dhng.pricing.monte_carlo import MonteCarloPrices, monte_carlo_prices
    from dhng.pricing.options import price_options
    from dhng.pricing.pricer import Pricer, pricer
    from dhng.pricing.simulation import Paths, simulate_paths
    from dhng.pricing.transform import mgf
    from dhng.pricing.vix import model_vix, vix_error_bound
    from dhng.pseudo.samples import SimulatedData, simulated_data
    from dhng.settings.estimation import Settings
else:

    def __getattr__(name: str) -> object:
        """Hidden from type checkers, which would otherwise accept any misspelt name."""
        module = next((module for module, names in _MODULES.items() if name in names), None)
        if module is None:
            raise AttributeError(f"module 'dhng' has no attribute {name!r}")
        globals()[name] = found = getattr(importlib.import_module(f"dhng.{module}"), name)
        return found


_MODULES = {
    "pseudo.samples": ("simulated_data", "SimulatedData"),
    "io.market": ("load_data",),
    "io.options.tidy": ("read_options",),
    "estimation.api": ("fit", "filter"),
    "estimation.engine.error_law": ("ErrorLaw",),
    "model.state": ("State",),
    "settings.estimation": ("Settings",),
    "estimation.results.fit": ("load", "Fit"),
    "estimation.results.summary": ("Summary",),
    "estimation.results.comparison": ("compare",),
    "estimation.backtesting.backtest": ("backtest", "Backtest"),
    "model.parameters": ("Parameters",),
    "model.published": ("published_parameters", "published_errors"),
    "model.parameter_file": ("load_parameters",),
    "pricing.options": ("price_options",),
    "pricing.pricer": ("pricer", "Pricer"),
    "pricing.exact": ("exact_prices", "SampledPrices"),
    "pricing.forward": ("ForwardPrices",),
    "pricing.monte_carlo": ("monte_carlo_prices", "MonteCarloPrices"),
    "pricing.vix": ("model_vix", "vix_error_bound"),
    "pricing.transform": ("mgf",),
    "pricing.density": ("density",),
    "pricing.moments": ("moments", "Moments"),
    "pricing.simulation": ("simulate_paths", "Paths"),
    "model.kernel": ("log_kernel", "news_impact", "risk_aversion", "RiskAversion"),
    "errors": ("InputError", "DataWarning", "ConvergenceWarning", "FitWarning", "AccuracyWarning"),
}

__all__ = [
    "AccuracyWarning",
    "Backtest",
    "ConvergenceWarning",
    "DataWarning",
    "ErrorLaw",
    "Fit",
    "FitWarning",
    "ForwardPrices",
    "InputError",
    "Moments",
    "MonteCarloPrices",
    "Parameters",
    "Paths",
    "Pricer",
    "RiskAversion",
    "SampledPrices",
    "Settings",
    "SimulatedData",
    "State",
    "Summary",
    "backtest",
    "compare",
    "density",
    "exact_prices",
    "filter",
    "fit",
    "load",
    "load_data",
    "load_parameters",
    "log_kernel",
    "mgf",
    "model_vix",
    "moments",
    "monte_carlo_prices",
    "news_impact",
    "price_options",
    "pricer",
    "published_errors",
    "published_parameters",
    "read_options",
    "risk_aversion",
    "simulate_paths",
    "simulated_data",
    "vix_error_bound",
]


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
