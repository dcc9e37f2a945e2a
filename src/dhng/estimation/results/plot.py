"""Figures of a fit, of a forecast, of a backtest and of a smile."""

import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from dhng.estimation.backtesting.forecast_errors import errors_by_date
from dhng.estimation.backtesting.rivals import Tracker
from dhng.estimation.results.filtered_model import FilteredModel

# Black and two of Okabe and Ito's colours, which colour-blind readers can tell apart.
_MARKET = "#000000"
_MODEL = "#0072B2"
_PHYSICAL = "#E69F00"
# A smile shows the maturities nearest to these, and leaves out the far wings.
_SMILE_DAYS = (21, 42, 63, 126)
_SMILE_DELTAS = (0.02, 0.98)
_LEAST_PAST = 42
_RIVAL_COLOURS = ("#999999", "#CC79A7", "#E69F00", "#009E73", "#56B4E9", "#D55E00")


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    figure, grid = pyplot.subplots(
        count, sharex=True, squeeze=False, figsize=(8, 1 + 2 * count), layout="constrained"
    )
    return figure, list(grid[:, 0])


def _caveats(fit: FilteredModel) -> list[str]:
    failed = fit.estimation is not None and not fit.converged
    return ["Simulated data"] * fit.simulated + ["This fit did not converge"] * failed


def _annual(fit: FilteredModel, variance: pd.Series) -> pd.Series:
    return 100 * np.sqrt(fit.parameters.year_days * variance)


def plot_fit(fit: FilteredModel) -> Figure:
    days = fit.filtered
    has_prices = fit.target != "returns"
    figure, axes = _panels(1 + has_prices + (has_prices and fit.model.is_dynamic))
    axes[0].plot(_annual(fit, days["h"]), color=_PHYSICAL, linewidth=0.7)
    axes[0].set(title="Physical volatility", ylabel="% a year")
    if has_prices:
        prices = fit.fitted
        title = "Mean implied volatility"
        if fit.target == "vix":
            horizon = prices["days"].mode().min()  # of several, the index with the longest history
            prices = prices[prices["days"] == horizon]
            title = f"Volatility index, {horizon} trading days"
        daily = prices.groupby("date")[["market_vol", "model_vol"]].mean()
        axes[1].plot(daily["market_vol"], color=_MARKET, linewidth=0.7, label="Market")
        axes[1].plot(daily["model_vol"], color=_MODEL, linewidth=0.7, alpha=0.8, label="Model")
        axes[1].set(title=title, ylabel="% a year")
        axes[1].legend(frameon=False)
    if len(axes) == 3:
        axes[2].plot(days["eta"], color=_MODEL, linewidth=0.7)
        axes[2].axhline(1, color=_MARKET, linewidth=0.5)
        axes[2].set(title="Variance risk ratio", ylabel=r"$\eta$")
    if caveats := _caveats(fit):
        figure.suptitle(". ".join(caveats))
    return figure


def plot_forecast(
    fit: FilteredModel, forecast: pd.DataFrame, day: pd.Timestamp, level: float, vix_horizon: int
) -> Figure:
    """Plot a forecast with the days before `day`, and any after it that the fit has seen."""
    known = _outcomes(fit, vix_horizon)
    known.index = np.arange(len(known)) - known.index.get_loc(day)
    known = known.loc[-max(2 * len(forecast), _LEAST_PAST) : len(forecast)]
    figure, axes = _panels(2 + fit.model.is_dynamic)

    def fan(panel: Axes, name: str, colour: str, label: str, outcome: str | None = None) -> None:
        series = [known[name], *(forecast[name + side] for side in ("", "_lower", "_upper"))]
        past, mean, lower, upper = (_annual(fit, s) for s in series) if name.endswith("variance") else series
        panel.plot(past, color=_MARKET if outcome else colour, linewidth=0.9, label=outcome)
        panel.plot(mean, color=colour, linestyle="--", marker="o" if mean.size == 1 else "", label=label)
        panel.fill_between(mean.index, lower, upper, color=colour, alpha=0.2, linewidth=0.5)
        panel.axvline(0, color="grey", linewidth=0.5)

    fan(axes[0], "vix", _MODEL, "Forecast", "Market" if known.attrs["observed"] else "Model")
    axes[0].set(title=f"Volatility index, {vix_horizon} trading days", ylabel="% a year")
    fan(axes[1], "physical_variance", _PHYSICAL, "Physical")
    if fit.model.method != "hng":
        fan(axes[1], "risk_neutral_variance", _MODEL, "Risk-neutral")
    axes[1].set(title="Volatility of each day's return", ylabel="% a year")
    if fit.model.is_dynamic:
        fan(axes[2], "eta", _MODEL, "Forecast", "Filtered")
        axes[2].set(title="Variance risk ratio", ylabel=r"$\eta$")
    for panel in axes:
        panel.legend(frameon=False, loc="best", ncols=2)
    axes[-1].set_xlabel(f"Trading days from {day:%Y-%m-%d}")
    figure.suptitle(". ".join([*_caveats(fit), f"Forecasts with {100 * level:g}% intervals"]))
    return figure


def _outcomes(fit: FilteredModel, horizon: int) -> pd.DataFrame:
    """Tabulate what a forecast's columns turned out to be. The index is the market's if the fit has it."""
    days = fit.filtered
    prices = fit.fitted
    vix = prices[prices["days"] == horizon].set_index("date")["market_vol"] if fit.target == "vix" else []
    if not (observed := len(vix) > 0):
        vix = Tracker(fit.model, days).index_levels(horizon)
    variances = {"physical_variance": days["h"], "risk_neutral_variance": days["h"] * days["eta"]}
    frame = pd.DataFrame(variances).shift().assign(eta=days["eta"], vix=vix)
    frame.attrs["observed"] = observed
    return frame


def plot_backtest(fitted: pd.DataFrame, model_name: str, simulated: bool) -> Figure:
    """Draw each day's mean volatility, and each rival's RMSE so far over the model's on the same prices."""
    figure, (upper, lower) = _panels(2)
    daily = fitted.groupby("date")[["market_vol", "model_vol"]].mean()
    upper.plot(daily["market_vol"], color=_MARKET, linewidth=0.7, label="Market")
    upper.plot(daily["model_vol"], color=_MODEL, linewidth=0.7, alpha=0.8, label=model_name)
    upper.set(title="Implied volatility", ylabel="% a year")
    squares = errors_by_date(fitted).dropna(axis=1, how="all") ** 2
    for rival, colour in zip(squares.columns[1:], _RIVAL_COLOURS, strict=False):
        sums = squares[["model_vol", rival]].dropna().groupby("date").sum().cumsum()
        # The first few days say little, and would set the scale.
        ratios = np.sqrt(sums[rival] / sums["model_vol"]).iloc[len(sums) // 20 :]
        lower.plot(ratios, color=colour, linewidth=1, label=rival)
    lower.axhline(1, color=_MODEL, linewidth=0.7)
    lower.set(title=f"Each rival's RMSE so far, over {model_name}'s", yscale="log")
    lower.yaxis.set(major_locator=LogLocator(subs=(1, 1.5, 2, 3, 5, 7)), major_formatter="{x:g}")
    lower.minorticks_off()
    for panel in (upper, lower):
        panel.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small")
    figure.autofmt_xdate()
    figure.suptitle("Simulated data. " * simulated + "Forecasts out of sample")
    return figure


def shown_quotes(smile: pd.DataFrame) -> pd.DataFrame:
    """Keep the last day's quotes at up to four maturities, less the far wings. Rows with no delta stay."""
    rows = smile[smile["date"] == smile["date"].max()]
    central = rows["delta"].between(*_SMILE_DELTAS) | rows["delta"].isna()
    rows = rows[central] if central.any() else rows
    listed = list(rows["days"].unique())
    for wanted in _SMILE_DAYS[: len(listed)]:
        listed.remove(min(listed, key=lambda days: abs(np.log(days / wanted))))
    return rows[~rows["days"].isin(listed)]


def plot_smile(smile: pd.DataFrame, fit: FilteredModel | None = None) -> Figure:
    """Draw rows of date, expiry, days, strike, forward, delta, and market_vol and model_vol in percent."""
    rows = shown_quotes(smile)
    maturities = (
        rows.assign(moneyness=rows["strike"] / rows["forward"]).sort_values("moneyness").groupby("days")
    )
    shape = (2, 2) if len(maturities) == 4 else (1, len(maturities))
    figure, grid = pyplot.subplots(
        *shape, sharey=True, squeeze=False, figsize=(8, 1 + 2.5 * shape[0]), layout="constrained"
    )
    for panel, (days, quotes) in zip(grid.flat, maturities, strict=True):
        market, model = (quotes.dropna(subset=name) for name in ("market_vol", "model_vol"))
        panel.plot(
            market["moneyness"], market["market_vol"], "o", color=_MARKET, markersize=2.5, label="Market"
        )
        marker = "x" if len(model) < 5 else ""
        panel.plot(model["moneyness"], model["model_vol"], color=_MODEL, marker=marker, label="Model")
        expiry = quotes["expiry"].iloc[0]
        until = "" if pd.isna(expiry) else f", to {expiry:%Y-%m-%d}"
        panel.locator_params(axis="x", nbins=6)
        panel.set_title(f"{days} trading day{'s' * (days != 1)}{until}", fontsize="medium")
    grid[0, 0].legend(frameon=False)
    figure.supxlabel("Strike over forward", fontsize="medium")
    figure.supylabel("Implied volatility, % a year", fontsize="medium")
    title = f"The smile on {rows['date'].iloc[0]:%Y-%m-%d}"
    figure.suptitle(". ".join([*(_caveats(fit) if fit else []), title]))
    return figure
