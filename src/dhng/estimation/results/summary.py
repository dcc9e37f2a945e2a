"""A fit as text, which can also be set as HTML or LaTeX.

The SimpleTable of statsmodels cannot serve here, as it passes backslashes on to LaTeX and tags on to HTML.
"""

from __future__ import annotations

import html
import math
import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from dhng.estimation.engine.estimation import Estimation
from dhng.estimation.engine.history import History
from dhng.estimation.engine.model import Model
from dhng.estimation.results.pricing_errors import log_errors, log_rmse
from dhng.estimation.results.soundness import doubts
from dhng.latex import escape_latex
from dhng.model.parameters import TRADING_DAYS
from dhng.spelling import counted

_HEADER = ("", "value", "std. error", "95% lower", "95% upper")
_WIDTH = 100
_GREEK = re.compile(r"(lambda|omega|beta|alpha|gamma|zeta|phi|theta|sigma|rho|eta|nu)(?:_(\w))?")
_SYMBOLS = {
    "E[eta]": r"$\mathrm{E}[\eta]$",
    "first_eta": r"First $\eta$",
    "closed_day_weight": "Weight of a closed day",
    "persistence_p": "Persistence under $P$",
    "persistence_q": "Persistence under $Q$",
}


class _Parts(NamedTuple):
    head: list[str]
    rows: list[tuple[str, ...]]
    foot: list[str]


class Summary(str):
    """A fit's summary. It is a string, which a notebook shows as a table."""

    _parts: _Parts

    def __repr__(self) -> str:
        return str(self)

    def as_html(self) -> str:
        """Set the summary as HTML.

        Returns
        -------
        str
            One ``<table>`` element.
        """
        title, *head = self._parts.head
        lines = ["<table>", _html_line(title, "th")]
        lines += [_html_line(text, "td") for text in head]
        lines.append(_html_row(_HEADER, "th"))
        lines += [_html_row(cells, "td") for cells in self._parts.rows]
        lines += [_html_line(text, "td") for text in self._parts.foot]
        lines.append("</table>")
        return "\n".join(lines)

    _repr_html_ = as_html

    def as_latex(self) -> str:
        """Set the summary as LaTeX.

        Returns
        -------
        str
            One ``tabular`` environment, which needs no package.
        """
        blocks = [
            [_latex_line(text) for text in self._parts.head],
            [" & ".join(escape_latex(name) for name in _HEADER)],
            [" & ".join([_symbol(name), *map(_math, cells)]) for name, *cells in self._parts.rows],
            [_latex_line(text) for text in self._parts.foot],
        ]
        lines = [r"\begin{tabular}{lrrrr}", r"\hline"]
        for block in blocks:
            lines += [row + r" \\" for row in block]
            lines.append(r"\hline")
        lines.append(r"\end{tabular}")
        return "\n".join(lines) + "\n"


def _html_line(text: str, tag: str) -> str:
    return f'<tr><{tag} colspan="{len(_HEADER)}" style="text-align: left">{html.escape(text)}</{tag}></tr>'


def _html_row(cells: Sequence[str], tag: str) -> str:
    name = f'<th style="text-align: left">{html.escape(cells[0])}</th>'
    numbers = "".join(f'<{tag} style="text-align: right">{html.escape(cell)}</{tag}>' for cell in cells[1:])
    return f"<tr>{name}{numbers}</tr>"


def _latex_line(text: str) -> str:
    return rf"\multicolumn{{{len(_HEADER)}}}{{p{{11cm}}}}{{\raggedright {escape_latex(text)}}}"


def _symbol(name: str) -> str:
    greek = _GREEK.fullmatch(name)
    if greek is None:
        return _SYMBOLS.get(name, escape_latex(name))
    letter, subscript = greek.groups()
    return f"$\\{letter}_{subscript}$" if subscript else f"$\\{letter}$"


def _math(cell: str) -> str:
    number = re.fullmatch(r"(-?[\d.]+)(?:e([-+]\d+))?", cell)
    if number is None:
        return cell
    mantissa, exponent = number.groups()
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else f"${cell}$"


def summarise(
    title: str,
    model: Model,
    estimation: Estimation | None,
    history: History,
    estimates: pd.DataFrame,
    criteria: tuple[float, float],
) -> Summary:
    """Word a fit. `estimates` has each value, error and lower and upper bound; `criteria` are AIC and BIC."""
    parts = _Parts(
        head=[title, *_how_estimated(model, estimation, history), *_what_was_used(model, history)],
        rows=_rows(model, estimation, estimates),
        foot=_measures_of_fit(model, estimation, history, criteria),
    )
    lines = [
        textwrap.fill(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False) for text in parts.head
    ]
    lines.append("")
    name_width = max(len(row[0]) for row in parts.rows) + 1
    for name, *cells in (_HEADER, *parts.rows):
        lines.append((name.ljust(name_width) + "".join(cell.rjust(13) for cell in cells)).rstrip())
    summary = Summary("\n".join([*lines, "", *parts.foot]))
    summary._parts = parts
    return summary


def _how_estimated(model: Model, estimation: Estimation | None, history: History) -> list[str]:
    if estimation is None:
        return ["Parameters given, not estimated"]
    if not estimation.converged:
        return [f"DID NOT CONVERGE: {estimation.message}. The values below are not estimates."]
    lines = [f"Estimated on {estimation.first} to {estimation.last}; converged"]
    if estimation.hac_lags:
        lines.append(
            f"Standard errors allow for {counted(estimation.hac_lags, 'day')} of autocorrelation (HAC)"
        )
    else:
        lines.append("Sandwich standard errors")
    if estimation.note:
        lines.append(f"Note: {estimation.note}")
    return lines + [f"UNSOUND: {doubt.describe()}" for doubt in doubts(model, estimation, history)]


def _what_was_used(model: Model, history: History) -> list[str]:
    rates = history.days["rate"]
    if history.rate_is_default and not rates.any():
        lines = ["Risk-free rate: 0, because no rate was given"]
    elif rates.nunique() == 1:
        lines = [f"Risk-free rate: {rates.iloc[0]:.2%} a year"]
    else:
        lines = [
            f"Risk-free rate: {rates.mean():.2%} a year on average, and {rates.iloc[-1]:.2%} on the last day"
        ]
    if history.selection:
        lines.append(history.selection[0].upper() + history.selection[1:])
    if model.error_law.name != "normal":
        lines.append(f"Law of the pricing errors: {model.error_law.name}")
    return lines


def _rows(model: Model, estimation: Estimation | None, estimates: pd.DataFrame) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for name, (value, error, lower, upper) in estimates.iterrows():
        if not math.isnan(error):
            spread = (f"{error:.3g}", f"{lower:.4g}", f"{upper:.4g}")
        elif estimation and name in model.settings.fixed:
            spread = ("fixed", "", "")
        elif estimation and name in estimation.at_bound:
            spread = ("on its bound", "", "")
        else:
            spread = ("", "", "")
        label = "E[eta]" if name == "eta" and model.is_dynamic else name
        rows.append((label, f"{value:.6g}", *spread))
    return rows


def _measures_of_fit(
    model: Model, estimation: Estimation | None, history: History, criteria: tuple[float, float]
) -> list[str]:
    days = history.days
    prices = history.prices
    span = f"Filtered {len(days):,} days, {days.index[0]:%Y-%m-%d} to {days.index[-1]:%Y-%m-%d}"
    if model.parameters.year_days != TRADING_DAYS:
        span += f", at {model.parameters.year_days} to the year"
    lines = [span, f"Log-likelihood of returns: {days['loglik_returns'].sum():,.1f}"]
    if history.target != "returns":
        lines += [
            f"Log-likelihood of {len(prices):,} prices: {days['loglik_prices'].sum():,.1f}",
            f"RMSE in log volatility, times 100: {log_rmse(prices):.3f}",
            f"Mean error, market less model, times 100: {100 * log_errors(prices).mean():z.3f}",
        ]
    if estimation and estimation.converged:
        aic, bic = criteria
        size = f"{estimation.free_parameters} parameters on {len(days.loc[: estimation.last]):,} days"
        lines.append(f"AIC {aic:,.1f} and BIC {bic:,.1f}, from {size}")
    return lines
