"""The Jinja templates and the layouts in paper/."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from dhng.documents import load_document
from dhng.files import StrPath
from dhng.report import formats
from dhng.report.markup import to_latex
from dhng.report.printed_table import PrintedTable, with_first_columns

Record = Mapping[str, Any]


class Latex(str):
    """Finished LaTeX, which a template prints as it is. Whatever else it prints is escaped."""


def _printed(value: Any) -> str:
    return value if isinstance(value, Latex) else to_latex(value)


def where(rows: Iterable[Record], **wanted: Any) -> list[Record]:
    return [row for row in rows if all(row.get(key) == value for key, value in wanted.items())]


def _only(rows: Iterable[Record], **wanted: Any) -> Record:
    """Return the one row that has the wanted values. A sentence must never quote some other row."""
    found = where(rows, **wanted)
    if len(found) != 1:
        raise LookupError(f"the report quotes the row with {wanted}, but the run has {len(found)} such rows")
    return found[0]


class Templates:
    """The report's templates. As LaTeX needs braces, `*.tex.jinja` uses (( value )) and ((* code *))."""

    def __init__(self, folder: StrPath) -> None:
        self._folder = Path(folder)
        self._documents: dict[str, Any] = {}
        shared: dict[str, Any] = {
            "loader": jinja2.FileSystemLoader(folder),
            "undefined": jinja2.StrictUndefined,
            "keep_trailing_newline": True,
        }
        self._html = jinja2.Environment(autoescape=True, **shared)
        self._html.filters |= {
            "number": formats.number,
            "signed": formats.signed,
            "thousands": formats.thousands,
            "percent": formats.percent,
            "year": formats.year,
            "listed": formats.listed,
            "sentence": formats.sentence,
            "where": where,
            "only": _only,
        }
        self._latex = jinja2.Environment(
            block_start_string="((*",
            block_end_string="*))",
            variable_start_string="((",
            variable_end_string="))",
            comment_start_string="((#",
            comment_end_string="#))",
            trim_blocks=True,
            lstrip_blocks=True,
            finalize=_printed,
            **shared,
        )
        self._latex.filters["latex"] = Latex
        for environment in (self._html, self._latex):
            environment.globals["with_first_columns"] = with_first_columns

    def render(self, name: str, /, **context: Any) -> str:
        if name.endswith(".tex.jinja"):
            return Latex(self._latex.get_template(name).render(context))
        return self._html.get_template(name).render(context)

    def read(self, name: str) -> Any:
        if name not in self._documents:
            self._documents[name] = load_document(self._folder / name)
        return self._documents[name]

    def filled(self, layout: Any, context: Record) -> Any:
        """Render each text in part of a YAML file as markup."""
        if isinstance(layout, Mapping):
            return {key: self.filled(part, context) for key, part in layout.items()}
        if isinstance(layout, list):
            return [self.filled(part, context) for part in layout]
        if not isinstance(layout, str):
            return layout
        if "{{" in layout or "{%" in layout:
            return Markup(self._html.from_string(layout).render(context))
        return Markup(layout)

    def table_layout(self, label: str, context: Record) -> dict[str, Any]:
        """Fill the entry of tables.yaml for a label such as "table_s1"."""
        return self.filled(self.read("tables.yaml")[label], context)

    def table_file(self, label: str, table: PrintedTable) -> str:
        """Typeset a table for another document, which gives it its number."""
        return self.render("layout/table_file.tex.jinja", label=label, table=table)
