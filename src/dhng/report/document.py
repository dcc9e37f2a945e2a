"""The replication report: one text with its exhibits, rendered as LaTeX and as HTML."""

import base64
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup

from dhng import __version__
from dhng.files import read_json
from dhng.report import further_tables as further
from dhng.report.differences import KnownDifference, explain
from dhng.report.markup import to_html, to_latex
from dhng.report.paper_tables import Number, numbers_of, paper_table
from dhng.report.scorecard import read_numbers, tally
from dhng.report.table import Table
from dhng.report.templates import Latex, Templates, exhibit_number

TITLE = "Option Pricing with Time-Varying Volatility Risk Aversion"
SUBTITLE = f"A replication of Hansen and Tong, by dhng {__version__}"

_OF_THE_PAPER = re.compile(r"(table|figure)_(s?\d)")


@dataclass(frozen=True)
class RunResults:
    """`facts` has each file of facts/ and the summaries `market` and `options`, by name."""

    folder: Path
    card: pd.DataFrame
    cells: pd.DataFrame
    facts: Mapping[str, Any]
    manifest: pd.DataFrame
    attrition: pd.DataFrame

    @classmethod
    def load(cls, folder: Path, cells: Iterable[str], facts: Iterable[str]) -> "RunResults":
        return cls(
            folder,
            read_numbers(folder / "scorecard.csv"),
            read_numbers(*cells),
            {Path(path).stem: read_json(path) for path in facts},
            pd.read_csv(folder / "data" / "manifest.csv", dtype={"sha256": str}, keep_default_na=False),
            pd.read_csv(folder / "data" / "attrition.csv"),
        )


class Picture(NamedTuple):
    title: Markup
    caption: Markup


class Document:
    """The text calls `table`, `figure` and `further` where an exhibit belongs, and `ref` to point at one."""

    def __init__(
        self,
        templates: Templates,
        run: RunResults,
        known: list[KnownDifference],
        config: Mapping[str, Any],
        changed: Mapping[str, Any],
    ) -> None:
        self._templates, self._run, self._config = templates, run, config
        self._numbers = {name: numbers_of(name, run.cells, run.card) for name in run.card["table"].unique()}
        self._exhibits: dict[str, Table | Picture] = {}
        explained, unexplained = explain(run.card, known)
        self._context = {
            "config": config,
            "changed": changed,
            "facts": run.facts,
            "counts": tally(run.card),
            "explained": [(entry, tally(rows)) for entry, rows in explained],
            "unexplained": unexplained.to_dict("records"),
            "files": len(run.manifest),
            "cell": self._cell,
            "ref": self._ref,
            "table": self._table,
            "figure": self._figure,
            "further": self._further,
        }
        # The first pass finds the exhibits and their order, so that the second can point ahead.
        templates.render("report.jinja", **self._context)
        self._body = Markup(templates.render("report.jinja", **self._context))

    def latex(self) -> str:
        body = Latex(to_latex(self._body, self._blocks("tex")))
        return self._templates.render("layout/report.tex.jinja", title=TITLE, subtitle=SUBTITLE, body=body)

    def html(self) -> str:
        contents = {
            f"{kind}s": sorted(
                ((label, self._number(label)) for label in self._exhibits if self._kind(label) == kind),
                key=lambda link: (len(link[1]), link[1][0] == "R", link[1]),
            )
            for kind in ("Table", "Figure")
        }
        body = to_html(self._body, self._blocks("html"))
        head = {"title": TITLE, "subtitle": SUBTITLE, "contents": contents}
        return self._templates.render("layout/report.html.jinja", body=body, **head)

    def _blocks(self, language: str) -> dict[str, str]:
        blocks = {}
        for label, exhibit in self._exhibits.items():
            context: dict[str, Any] = {"label": label, "number": self._number(label), "placement": "H"}
            if isinstance(exhibit, Table):
                context["table"] = exhibit
            else:
                image = (self._run.folder / "figures" / f"{label}.png").read_bytes()
                context |= exhibit._asdict() | {"image": base64.b64encode(image).decode()}
            blocks[label] = self._templates.render(
                f"layout/{self._kind(label).lower()}.{language}.jinja", **context
            )
        return blocks

    def _kind(self, label: str) -> str:
        return "Figure" if isinstance(self._exhibits.get(label), Picture) else "Table"

    def _number(self, label: str) -> str:
        """The paper's own number, or R.1, R.2, ... for what only this report has."""
        if found := _OF_THE_PAPER.fullmatch(label):
            return exhibit_number(found[2])
        ours = [name for name in self._exhibits if not _OF_THE_PAPER.fullmatch(name)]
        same_kind = [name for name in ours if self._kind(name) == self._kind(label)]
        return f"R.{same_kind.index(label) + 1}" if label in same_kind else "?"

    def _ref(self, label: str) -> Markup:
        return Markup('<a href="#{}">{}&nbsp;{}</a>').format(label, self._kind(label), self._number(label))

    def _cell(self, key: str) -> Number:
        table, row, column = key.split("/")
        return self._numbers[table][row, column]

    def _place(self, label: str, exhibit: Table | Picture) -> Markup:
        self._exhibits[label] = exhibit
        return Markup('<exhibit id="{}"/>').format(label)

    def _text(self, source: str, **context: Any) -> Markup:
        return Markup(self._templates.html.from_string(source).render(self._context | context))

    def _table(self, label: str) -> Markup:
        name = label.removeprefix("table_")
        layout, stars = self._templates.layout(name, self._config), self._config["report"]["star_levels"]
        return self._place(label, paper_table(layout, self._numbers[name.upper()], stars, compare=True))

    def _figure(self, label: str) -> Markup:
        layout, facts = self._templates.read("figures.yaml")[label], self._run.facts.get(label, {})
        title, basis = Markup(layout["title"]), facts.get("basis")
        warning = (
            Markup(" <b>[contains {} data]</b>").format(basis) if basis in ("simulated", "proxy") else ""
        )
        note = "" if basis == "missing" else self._text(layout["note"], shown=facts)
        return self._place(label, Picture(title, Markup("{}.{} {}").format(title, warning, note)))

    def _further(self, label: str, records: Iterable[further.Record] | None = None) -> Markup:
        layout = self._templates.read("further_tables.yaml")[label]
        layout["note"] = self._text(layout["note"])
        return self._place(label, further.further_table(layout, list(records or self._own_records(label))))

    def _own_records(self, label: str) -> Iterable[further.Record]:
        run = self._run
        match label:
            case "counts":
                return further.count_records(run.card)
            case "tolerances":
                return further.tolerance_records(run.card, self._config["scorecard"])
            case "files":
                return further.file_records(run.manifest, self._config["report"]["files_listed"])
            case "attrition":
                return further.attrition_records(run.attrition, run.facts["options"]["basis"])
        return run.facts[label]["rows"]
