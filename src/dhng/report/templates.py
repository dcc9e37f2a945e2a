"""The Jinja templates in paper/."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import jinja2
import yaml
from markupsafe import Markup

from dhng.files import StrPath
from dhng.report import formats
from dhng.report.markup import to_latex
from dhng.report.table import placed
from dhng.report.table_numbers import OBSERVED, Numbers, spans
from dhng.settings.market import MarketSettings

_FILTERS = ("number", "signed", "percent", "counted", "listed", "capitalised", "sentence")


class Latex(str):
    """Finished LaTeX, which a template prints as it is. Whatever else it prints is escaped."""


def _printed(value: Any) -> str:
    return value if isinstance(value, Latex) else to_latex(value)


def _is_observed(source: Any) -> bool:
    """Return True if a number, or some facts, come from real data. Only then may the text conclude."""
    return (source["basis"] if isinstance(source, Mapping) else source.basis) in OBSERVED


def _where(rows: Iterable[Mapping[str, Any]], **wanted: Any) -> list[Mapping[str, Any]]:
    return [row for row in rows if all(row.get(key) == value for key, value in wanted.items())]


def _find(rows: Iterable[Mapping[str, Any]], **wanted: Any) -> Mapping[str, Any] | None:
    return next(iter(_where(rows, **wanted)), None)


def market_names(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the words by which every template speaks of the run's market."""
    market = MarketSettings(**settings["market"])
    return {
        "market": market,
        "vix": market.vix_name,
        "has_vix": "vix" in market.series,
        "papers": market.is_papers,
    }


class Templates:
    """The report's templates. As LaTeX needs braces, `*.tex.jinja` uses (( value )) and ((* code *))."""

    def __init__(self, folder: StrPath) -> None:
        self.folder = Path(folder)
        self._documents: dict[str, Any] = {}
        self._compiled: dict[str, jinja2.Template] = {}
        shared: dict[str, Any] = {
            "loader": jinja2.FileSystemLoader(folder),
            "undefined": jinja2.StrictUndefined,
            "keep_trailing_newline": True,
        }
        self.html = jinja2.Environment(autoescape=True, extensions=["jinja2.ext.do"], **shared)
        self.html.filters |= {name: getattr(formats, name) for name in _FILTERS}
        self.html.filters |= {"thousands": formats.count, "where": _where, "find": _find}
        self.html.tests |= {"known": formats.is_number, "observed": _is_observed}
        self.latex = jinja2.Environment(
            "((*",
            "*))",
            "((",
            "))",
            "((#",
            "#))",
            trim_blocks=True,
            lstrip_blocks=True,
            finalize=_printed,
            **shared,
        )
        self.latex.filters["latex"] = Latex
        self.html.globals["placed"] = self.latex.globals["placed"] = placed

    def render(self, name: str, **context: Any) -> str:
        is_latex = name.endswith(".tex.jinja")
        text = (self.latex if is_latex else self.html).get_template(name).render(context)
        return Latex(text) if is_latex else text

    def read(self, name: str) -> Any:
        if name not in self._documents:
            self._documents[name] = yaml.safe_load((self.folder / name).read_bytes())
        return self._documents[name]

    def filled(self, layout: Any, context: Mapping[str, Any]) -> Any:
        """Part of a YAML file, with each of its texts rendered as markup."""
        if isinstance(layout, Mapping):
            return {key: self.filled(part, context) for key, part in layout.items()}
        if isinstance(layout, list):
            return [self.filled(part, context) for part in layout]
        if not isinstance(layout, str):
            return layout
        if "{{" not in layout and "{%" not in layout:
            return Markup(layout)
        if layout not in self._compiled:
            self._compiled[layout] = self.html.from_string(layout)
        return Markup(self._compiled[layout].render(context))

    def layout(
        self, table: str, settings: Mapping[str, Any], compare: bool = False, numbers: Numbers | None = None
    ) -> dict[str, Any]:
        """Fill a table's entry in tables.yaml with the settings, the market's names and the numbers' days."""
        context = {**settings, **market_names(settings), "compare": compare, "spans": spans(numbers or {})}
        return self.filled(self.read("tables.yaml")[f"table_{table.lower()}"], context)


def exhibit_number(name: str) -> str:
    """S.1 for s1 or S1."""
    return name.upper().replace("S", "S.")
