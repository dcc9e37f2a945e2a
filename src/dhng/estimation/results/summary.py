"""A fit as text, which can also be set as HTML or LaTeX."""

import html
import math
import re
import textwrap
from typing import NamedTuple

from dhng.estimation.results.filtered_model import FilteredModel, log_errors
from dhng.estimation.results.soundness import doubts
from dhng.model.parameters import TRADING_DAYS

_HEADER = ("", "value", "std. error", "95% lower", "95% upper")
_GREEK = re.compile(r"(lambda|omega|beta|alpha|gamma|zeta|phi|theta|sigma|rho|eta)(?:_(\w))?")
_SYMBOLS = {
    "E[eta]": r"$\mathrm{E}[\eta]$",
    "first_eta": r"First $\eta$",
    "persistence_p": "Persistence under $P$",
    "persistence_q": "Persistence under $Q$",
}
_LATEX_NAMES = {
    **{"\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum"},
    **{"<": "textless", ">": "textgreater", "|": "textbar"},
}
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {character: f"\\{name}{{}}" for character, name in _LATEX_NAMES.items()}
)


class _Parts(NamedTuple):
    head: list[str]
    rows: list[tuple[str, ...]]
    foot: list[str]


class Summary(str):
    """A fit's summary: a string, which a notebook shows as a table."""

    _parts: _Parts

    def __repr__(self) -> str:
        return str(self)

    def as_html(self) -> str:
        """Return the summary as one `<table>` element."""

        def line(text: str, tag: str = "td") -> str:
            style = f'colspan="{len(_HEADER)}" style="text-align: left"'
            return f"<tr><{tag} {style}>{html.escape(text)}</{tag}></tr>"

        def row(cells: tuple[str, ...], tag: str = "td") -> str:
            numbers = (f'<{tag} style="text-align: right">{html.escape(cell)}</{tag}>' for cell in cells[1:])
            return f'<tr><th style="text-align: left">{html.escape(cells[0])}</th>{"".join(numbers)}</tr>'

        (title, *head), rows, foot = self._parts
        body = [line(title, "th"), *map(line, head), row(_HEADER, "th"), *map(row, rows), *map(line, foot)]
        return "\n".join(["<table>", *body, "</table>"])

    _repr_html_ = as_html

    def as_latex(self) -> str:
        """Return the summary as one `tabular` environment, which needs no package."""

        def line(text: str) -> str:
            return rf"\multicolumn{{{len(_HEADER)}}}{{p{{11cm}}}}{{\raggedright {text.translate(_LATEX)}}} \\"

        head, rows, foot = self._parts
        blocks = [
            map(line, head),
            [" & ".join(name.translate(_LATEX) for name in _HEADER) + r" \\"],
            (" & ".join([_symbol(name), *map(_math, cells)]) + r" \\" for name, *cells in rows),
            map(line, foot),
        ]
        body = "".join("\n".join([*block, "\\hline\n"]) for block in blocks)
        return f"\\begin{{tabular}}{{lrrrr}}\n\\hline\n{body}\\end{{tabular}}\n"


def _symbol(name: str) -> str:
    if greek := _GREEK.fullmatch(name):
        return f"$\\{greek[1]}_{greek[2]}$" if greek[2] else f"$\\{name}$"
    return _SYMBOLS.get(name, name.translate(_LATEX))


def _math(cell: str) -> str:
    if not (number := re.fullmatch(r"(-?[\d.]+)(?:e([-+]\d+))?", cell)):
        return cell
    return rf"${number[1]} \times 10^{{{int(number[2])}}}$" if number[2] else f"${cell}$"


def summarise(fit: FilteredModel) -> Summary:
    parts = _Parts(_head(fit), _rows(fit), _foot(fit))
    table = [
        f"{name:<14}" + "".join(f"{cell:>13}" for cell in cells) for name, *cells in (_HEADER, *parts.rows)
    ]
    head = [textwrap.fill(line, 100, subsequent_indent="  ", break_on_hyphens=False) for line in parts.head]
    summary = Summary("\n".join([*head, "", *map(str.rstrip, table), "", *parts.foot]))
    summary._parts = parts
    return summary


def _head(fit: FilteredModel) -> list[str]:
    estimation = fit.estimation
    title = f"{fit.model_name} on {fit.data_name}"
    lines = [f"{title}: SIMULATED DATA" if fit.simulated else title]
    if estimation is None:
        return [*lines, "Parameters given, not estimated"]
    if not estimation.converged:
        return [*lines, f"DID NOT CONVERGE: {estimation.message}. The values below are not estimates."]
    errors = "Sandwich standard errors"
    if fit.model.settings.standard_errors == "hac":
        errors = f"Standard errors allow for {estimation.hac_lags} days of autocorrelation (HAC)"
    notes = [f"Note: {estimation.note}"] if estimation.note else []
    notes += [f"UNSOUND: {doubt.describe()}" for doubt in doubts(fit)]
    return [*lines, f"Estimated on {estimation.first} to {estimation.last}; converged", errors, *notes]


def _rows(fit: FilteredModel) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    at_bound = fit.estimation.at_bound if fit.estimation else ()
    held = fit.model.settings.fixed if fit.estimation else {}
    for name, (value, error, lower, upper) in fit.estimates.join(fit.conf_int()).iterrows():
        spread = (f"{error:.3g}", f"{lower:.4g}", f"{upper:.4g}")
        if math.isnan(error):
            spread = ("fixed" if name in held else "on its bound" if name in at_bound else "", "", "")
        rows.append(("E[eta]" if name == "eta" and fit.model.is_dynamic else name, f"{value:.6g}", *spread))
    return rows


def _foot(fit: FilteredModel) -> list[str]:
    days = fit.filtered
    year = "" if fit.parameters.year_days == TRADING_DAYS else f", at {fit.parameters.year_days} to the year"
    lines = [
        f"Filtered {len(days):,} days, {days.index[0]:%Y-%m-%d} to {days.index[-1]:%Y-%m-%d}{year}",
        f"Log-likelihood of returns: {days['loglik_returns'].sum():,.1f}",
    ]
    if fit.target != "returns":
        lines += [
            f"Log-likelihood of {len(fit.fitted):,} prices: {days['loglik_prices'].sum():,.1f}",
            f"RMSE in log volatility, times 100: {fit.rmse:.3f}",
            f"Mean error, market less model, times 100: {100 * log_errors(fit.fitted).mean():z.3f}",
        ]
    if fit.estimation and fit.converged:
        size = f"{fit.estimation.free_parameters} parameters on {len(fit.estimated_days):,} days"
        lines.append(f"AIC {fit.aic:,.1f} and BIC {fit.bic:,.1f}, from {size}")
    return lines
