"""Figures of a fit, of a forecast, of a backtest and of a smile.

`caveats` are what a figure's title must say about its fit, such as that the data are simulated.
"""

import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from dhng.estimation.engine.history import History
from dhng.estimation.engine.model import Model
from dhng.estimation.results.volatility_index import index_along

# Black and Okabe and Ito's colours, which colour-blind readers can tell apart.
_MARKET = "#000000"
_MODEL = "#0072B2"
_PHYSICAL = "#E69F00"
_RIVAL_COLOURS = ("#999999", "#CC79A7", "#E69F00", "#009E73", "#56B4E9", "#D55E00", "#000000")
# A smile shows the maturities nearest to these, and leaves out the far wings.
_SMILE_DAYS = (21, 42, 63, 126)
_SMILE_DELTAS = (0.02, 0.98)
# A forecast is drawn after at least this many days of its past.
_LEAST_PAST = 42


def _stacked_axes(count: int) -> tuple[Figure, list[Axes]]:
    figure, grid = pyplot.subplots(
        count, sharex=True, squeeze=False, figsize=(8, 1 + 2 * count), layout="constrained"
    )
    return figure, list(grid[:, 0])


def _annual_vol(model: Model, variance: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    return 100 * np.sqrt(model.parameters.year_days * variance)


def _draw_daily_vols(axes: Axes, prices: pd.DataFrame, title: str, model_label: str) -> None:
    daily = prices.groupby("date")[["market_vol", "model_vol"]].mean()
    axes.plot(daily["market_vol"], color=_MARKET, linewidth=0.7, label="Market")
    axes.plot(daily["model_vol"], color=_MODEL, linewidth=0.7, alpha=0.8, label=model_label)
    axes.set(title=title, ylabel="% a year")


def plot_fit(model: Model, history: History, caveats: list[str]) -> Figure:
    if history.target == "returns":
        figure, axes = _stacked_axes(1)
    else:
        figure, axes = _stacked_axes(3 if model.is_dynamic else 2)
    axes[0].plot(_annual_vol(model, history.days["h"]), color=_PHYSICAL, linewidth=0.7)
    axes[0].set(title="Physical volatility", ylabel="% a year")
    if len(axes) > 1:
        prices = history.prices
        title = "Mean implied volatility"
        if history.target == "vix":
            horizon = prices["days"].mode().min()  # of several, the index with the longest history
            prices = prices[prices["days"] == horizon]
            title = f"Volatility index, {horizon} trading days"
        _draw_daily_vols(axes[1], prices, title, "Model")
        axes[1].legend(frameon=False)
    if len(axes) > 2:
        axes[2].plot(history.days["eta"], color=_MODEL, linewidth=0.7)
        axes[2].axhline(1, color=_MARKET, linewidth=0.5)
        axes[2].set(title="Variance risk ratio", ylabel=r"$\eta$")
    if caveats:
        figure.suptitle(". ".join(caveats))
    return figure


def plot_forecast(
    model: Model,
    history: History,
    forecast: pd.DataFrame,
    day: pd.Timestamp,
    vix_horizon: int,
    title: str,
) -> Figure:
    """Plot a forecast with the days up to `day`, and any after it that the fit has seen."""
    days = history.days
    prices = history.prices
    vix = prices[prices["days"] == vix_horizon].set_index("date")["market_vol"]
    vix_label = "Market"
    if history.target != "vix" or vix.empty:
        vix = index_along(model, history.calendar, days, vix_horizon)
        vix_label = "Model"
    variances = pd.DataFrame({"physical": days["h"], "risk_neutral": days["h"] * days["eta"]}).shift()
    known = _annual_vol(model, variances).assign(eta=days["eta"], vix=vix)
    known.index = np.arange(len(known)) - days.index.searchsorted(day)
    known = known.loc[-max(2 * len(forecast), _LEAST_PAST) : len(forecast)]

    def bands(name: str) -> pd.DataFrame:
        return forecast[[name, f"{name}_lower", f"{name}_upper"]]

    figure, axes = _stacked_axes(3 if model.is_dynamic else 2)
    axes[0].plot(known["vix"], color=_MARKET, linewidth=0.9, label=vix_label)
    _draw_fan(axes[0], bands("vix"), _MODEL, "Forecast")
    axes[0].set(title=f"Volatility index, {vix_horizon} trading days", ylabel="% a year")
    axes[1].plot(known["physical"], color=_PHYSICAL, linewidth=0.9)
    _draw_fan(axes[1], _annual_vol(model, bands("physical_variance")), _PHYSICAL, "Physical")
    if model.method != "hng":
        axes[1].plot(known["risk_neutral"], color=_MODEL, linewidth=0.9)
        _draw_fan(axes[1], _annual_vol(model, bands("risk_neutral_variance")), _MODEL, "Risk-neutral")
    axes[1].set(title="Volatility of each day's return", ylabel="% a year")
    if model.is_dynamic:
        axes[2].plot(known["eta"], color=_MARKET, linewidth=0.9, label="Filtered")
        _draw_fan(axes[2], bands("eta"), _MODEL, "Forecast")
        axes[2].set(title="Variance risk ratio", ylabel=r"$\eta$")
    for each in axes:
        each.axvline(0, color="grey", linewidth=0.5)
        each.legend(frameon=False, loc="best", ncols=2)
    axes[-1].set_xlabel(f"Trading days from {day:%Y-%m-%d}")
    figure.suptitle(title)
    return figure


def _draw_fan(axes: Axes, bands: pd.DataFrame, colour: str, label: str) -> None:
    mean, lower, upper = bands.to_numpy().T
    marker = "o" if len(bands) == 1 else ""
    axes.plot(bands.index, mean, color=colour, linestyle="--", marker=marker, label=label)
    axes.fill_between(bands.index, lower, upper, color=colour, alpha=0.2, linewidth=0.5)


def plot_backtest(fitted: pd.DataFrame, errors: pd.DataFrame, model_name: str, caveats: list[str]) -> Figure:
    """Draw each day's mean volatility, and each rival's RMSE so far over the model's on the same prices."""
    figure, (upper, lower) = _stacked_axes(2)
    _draw_daily_vols(upper, fitted, "Implied volatility", model_name)
    squares = errors.dropna(axis=1, how="all") ** 2
    for rival, colour in zip(squares.columns[1:], _RIVAL_COLOURS, strict=False):
        sums = squares[["model_vol", rival]].dropna().groupby("date").sum().cumsum()
        # The first few days say little, and would set the scale.
        ratios = np.sqrt(sums[rival] / sums["model_vol"]).iloc[len(sums) // 20 :]
        lower.plot(ratios, color=colour, linewidth=1, label=rival)
    lower.axhline(1, color=_MODEL, linewidth=0.7)
    lower.set(title=f"Each rival's RMSE so far, divided by {model_name}'s", yscale="log")
    lower.yaxis.set(major_locator=LogLocator(subs=(1, 1.5, 2, 3, 5, 7)), major_formatter="{x:g}")
    lower.minorticks_off()
    for axes in (upper, lower):
        axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small")
    figure.autofmt_xdate()
    figure.suptitle(". ".join([*caveats, "Forecasts out of sample"]))
    return figure


def shown_quotes(smile: pd.DataFrame) -> pd.DataFrame:
    """Keep the last day's quotes at up to four maturities, less the far wings. Rows with no delta stay."""
    rows = smile[smile["date"] == smile["date"].max()]
    is_central = rows["delta"].between(*_SMILE_DELTAS) | rows["delta"].isna()
    if is_central.any():
        rows = rows[is_central]
    unused = list(rows["days"].unique())
    for wanted in _SMILE_DAYS[: len(unused)]:
        unused.remove(min(unused, key=lambda days: abs(np.log(days / wanted))))
    return rows[~rows["days"].isin(unused)]


def plot_smile(smile: pd.DataFrame, caveats: list[str]) -> Figure:
    """Draw rows of date, expiry, days, strike, forward, delta, and market_vol and model_vol in percent."""
    rows = shown_quotes(smile)
    rows = rows.assign(moneyness=rows["strike"] / rows["forward"]).sort_values("moneyness")
    maturities = rows.groupby("days")
    shape = (2, 2) if len(maturities) == 4 else (1, len(maturities))
    figure, grid = pyplot.subplots(
        *shape, sharey=True, squeeze=False, figsize=(8, 1 + 2.5 * shape[0]), layout="constrained"
    )
    for axes, (days, quotes) in zip(grid.flat, maturities, strict=True):
        market = quotes.dropna(subset="market_vol")
        model = quotes.dropna(subset="model_vol")
        axes.plot(
            market["moneyness"], market["market_vol"], "o", color=_MARKET, markersize=2.5, label="Market"
        )
        marker = "x" if len(model) < 5 else ""
        axes.plot(model["moneyness"], model["model_vol"], color=_MODEL, marker=marker, label="Model")
        axes.locator_params(axis="x", nbins=6)
        title = "1 trading day" if days == 1 else f"{days} trading days"
        if pd.notna(expiry := quotes["expiry"].iloc[0]):
            title += f", to {expiry:%Y-%m-%d}"
        axes.set_title(title, fontsize="medium")
    grid[0, 0].legend(frameon=False)
    figure.supxlabel("Strike over forward", fontsize="medium")
    figure.supylabel("Implied volatility, % a year", fontsize="medium")
    figure.suptitle(". ".join([*caveats, f"The smile on {rows['date'].iloc[0]:%Y-%m-%d}"]))
    return figure
