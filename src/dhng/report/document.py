"""The replication report: one text with its exhibits, rendered as LaTeX and as HTML."""

import base64
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from markupsafe import Markup

from dhng import __version__
from dhng.report.basis_labels import BasisLabels, reasons
from dhng.report.formats import listed
from dhng.report.further_tables import further_table
from dhng.report.holdout import holdout_table
from dhng.report.markup import to_html, to_latex
from dhng.report.outline import Heading, headings_of, numbered
from dhng.report.paper_tables import paper_table
from dhng.report.printed_table import PrintedTable
from dhng.report.records import further_records
from dhng.report.run_results import RunResults
from dhng.report.scorecard import tally
from dhng.report.table_numbers import exhibit_number
from dhng.report.templates import Latex, Record, Templates

_OF_THE_PAPER = re.compile(r"(table|figure)_(s?\d)")


class _Picture(NamedTuple):
    title: Markup
    caption: Markup


class Document:
    """One run's report. With `narrative` it has the written paper, and otherwise a factual summary.

    The text calls `show` where exhibits belong, and `ref` to name an exhibit or a section. `names` are the
    words for the run's market, and `compare` among them says whether the paper's numbers are shown.
    """

    def __init__(self, templates: Templates, run: RunResults, names: Record, narrative: bool) -> None:
        self._templates = templates
        self._run = run
        self._records = further_records(run, names["compare"])
        self._context: dict[str, Any] = {
            **names,
            "version": __version__,
            "narrative": narrative,
            "config": run.config,
            "facts": run.facts,
            "choices": run.choices,
            "records": self._records,
            "counts": tally(run.card),
            "grades": lambda table: tally(run.card[run.card["table"] == table]),
            "cell": lambda table, row, column: run.numbers[table][row, column],
            "absent": self._absent(),
            "failed_fits": run.failed_fits,
            "show": self._show,
            "unshown": self._unshown,
            "ref": self._ref,
            "cite": self._cite,
            "works_cited": self._works_cited,
        }
        self._cited: set[str] = set()
        self._exhibits: dict[str, PrintedTable | _Picture] = {**self._tables(), **self._pictures()}
        self._names: dict[str, str] | None = None
        # The first pass finds the order of the exhibits and sections, so that the second can point ahead.
        self._headings: dict[str, Heading] = headings_of(self._text())
        self._numbers = self._number_exhibits()
        self._names = {label: heading.name for label, heading in self._headings.items()}
        self._names |= {
            label: f"{self._kind(label)}\N{NO-BREAK SPACE}{number}" for label, number in self._numbers.items()
        }
        self._body = numbered(self._text())
        self._title = templates.filled(templates.read("title.yaml"), self._context)

    def latex(self) -> str:
        body = Latex(to_latex(self._body, self._typeset_exhibits("tex")))
        return self._templates.render("layout/report.tex.jinja", body=body, **self._title)

    def html(self) -> str:
        links: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for label, number in self._numbers.items():
            links[f"{self._kind(label)}s"].append((label, number))
        page = to_html(self._body, self._typeset_exhibits("html"))
        return self._templates.render(
            "layout/report.html.jinja",
            body=page,
            headings=self._headings.values(),
            exhibits=links,
            **self._title,
        )

    def _tables(self) -> dict[str, PrintedTable]:
        compare = self._context["compare"]
        tables = {}
        for name, numbers in self._run.numbers.items():
            label = f"table_{name.lower()}"
            if numbers:
                tables[label] = paper_table(
                    self._templates.table_layout(label, self._context), numbers, compare
                )
        if held_out := self._run.facts.get("figure_holdout"):
            layout = self._templates.table_layout("table_holdout", self._context | {"holdout": held_out})
            tables["table_holdout"] = holdout_table(layout, held_out, compare)
        for label, records in self._records.items():
            layout = self._templates.read("further_tables.yaml")["tables"][label]
            layout = self._templates.filled(layout, self._context | {"rows": records})
            tables[label] = further_table(layout, records, compare)
        return tables

    def _pictures(self) -> dict[str, _Picture]:
        layouts = self._templates.read("figures.yaml")
        return {label: self._picture(label, layouts[label]) for label in layouts if label in self._run.images}

    def _picture(self, label: str, layout: Record) -> _Picture:
        facts = self._run.facts.get(label, {})
        layout = self._templates.filled(layout, self._context | {"shown": facts})
        caption = Markup("{}.").format(layout["title"])
        if warning := BasisLabels([facts.get("basis", "")], self._context["compare"]).warning:
            caption += Markup(" <b>[{}]</b>").format(warning)
        notes = [caption, layout["note"], *reasons([facts.get("note", "")])]
        return _Picture(layout["title"], Markup(" ").join(notes))

    def _absent(self) -> dict[str, str]:
        """List the absent exhibits by the data that they need."""
        further = self._templates.read("further_tables.yaml")["absent"]
        names = defaultdict(list)
        for label, need in self._run.absent.items():
            if found := _OF_THE_PAPER.fullmatch(label):
                names[need].append(f"{found[1].title()}\N{NO-BREAK SPACE}{exhibit_number(found[2])}")
            elif label in further:
                names[need].append(further[label])
        return {need: listed(alike) for need, alike in names.items()}

    def _text(self) -> Markup:
        self._shown: dict[str, bool] = {}  # whether each exhibit floats, in their order
        return Markup(self._templates.render("report.jinja", **self._context))

    def _unshown(self, *labels: str) -> list[str]:
        return [label for label in labels if label in self._exhibits and label not in self._shown]

    def _show(self, *labels: str, floating: bool = False) -> Markup:
        """Place those of the exhibits that exist, unless they stand earlier in the text."""
        placed = self._unshown(*labels)
        self._shown |= dict.fromkeys(placed, floating)
        return Markup().join(Markup('<exhibit id="{}"/>').format(label) for label in placed)

    def _kind(self, label: str) -> str:
        return "Figure" if isinstance(self._exhibits[label], _Picture) else "Table"

    def _number_exhibits(self) -> dict[str, str]:
        """Number the paper's exhibits as it does, and ours R.1, R.2, ... in their order."""
        counts = {"Table": 0, "Figure": 0}
        numbers = {}
        for label in self._shown:
            if found := _OF_THE_PAPER.fullmatch(label):
                numbers[label] = exhibit_number(found[2])
            else:
                counts[self._kind(label)] += 1
                numbers[label] = f"R.{counts[self._kind(label)]}"
        return numbers

    def _ref(self, label: str) -> Markup:
        if self._names is None:
            return Markup()
        if label not in self._names:
            raise LookupError(f"the report's text refers to {label}, which the report does not hold")
        return Markup('<a href="#{}">{}</a>').format(label, self._names[label])

    def _cite(self, key: str) -> Markup:
        self._cited.add(key)
        work = self._templates.read("references.yaml")[key]
        name = f"{work['cited_as']} ({work['year']})" if "year" in work else work["cited_as"]
        return Markup('<a href="#{}">{}</a>').format(key, name)

    def _works_cited(self) -> dict[str, Record]:
        works = self._templates.read("references.yaml")
        return {key: work for key, work in works.items() if key in self._cited}

    def _typeset_exhibits(self, language: str) -> Mapping[str, str]:
        typeset = {}
        for label, number in self._numbers.items():
            exhibit = self._exhibits[label]
            context: dict[str, Any] = {"label": label, "number": number, "floating": self._shown[label]}
            if isinstance(exhibit, PrintedTable):
                context["table"] = exhibit
            else:
                context |= exhibit._asdict()
                if language == "html":
                    context["image"] = base64.b64encode(self._run.images[label].read_bytes()).decode()
            template = f"layout/{self._kind(label).lower()}.{language}.jinja"
            typeset[label] = self._templates.render(template, **context)
        return typeset
