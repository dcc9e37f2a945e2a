"""The Jinja templates in paper/."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import yaml

from dhng.files import StrPath
from dhng.report import formats
from dhng.report.markup import to_latex
from dhng.report.table import placed


class Latex(str):
    """Finished LaTeX, which a template prints as it is. Whatever else it prints is escaped."""


def _printed(value: Any) -> str:
    return value if isinstance(value, Latex) else to_latex(value)


def _is_observed(source: Any) -> bool:
    """Whether a number, or some facts, come from real data. Only then may the text draw a conclusion."""
    return (source["basis"] if isinstance(source, Mapping) else source.basis) in ("real", "proxy")


class Templates:
    """`*.tex.jinja` files use (( value )) and ((* statement *)), since LaTeX needs the braces."""

    def __init__(self, folder: StrPath) -> None:
        self.folder = Path(folder)
        shared: dict[str, Any] = {
            "loader": jinja2.FileSystemLoader(folder),
            "undefined": jinja2.StrictUndefined,
            "keep_trailing_newline": True,
        }
        self.html = jinja2.Environment(autoescape=True, **shared)
        self.html.filters |= {
            name: getattr(formats, name) for name in ("number", "percent", "p_value", "listed", "sentence")
        } | {"thousands": formats.count}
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
        return yaml.safe_load((self.folder / name).read_bytes())

    def layout(self, table: str, settings: Mapping[str, Any]) -> dict[str, Any]:
        """A table's entry in tables.yaml, with the run's settings filled into its note."""
        layout = self.read("tables.yaml")[f"table_{table.lower()}"]
        return layout | {"note": self.html.from_string(layout["note"]).render(settings)}


def exhibit_number(name: str) -> str:
    """S.1 for s1 or S1."""
    return name.upper().replace("S", "S.")
