"""The replication report: one text with its exhibits, rendered as LaTeX and as HTML."""

import base64
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from markupsafe import Markup

from dhng import __version__
from dhng.report import records
from dhng.report.differences import KnownDifference, explain
from dhng.report.duels import duels
from dhng.report.formats import listed
from dhng.report.further_tables import Record, further_table
from dhng.report.holdout import holdout_table
from dhng.report.markup import to_html, to_latex
from dhng.report.outline import Section, numbered, sections_of
from dhng.report.paper_tables import paper_table
from dhng.report.run_results import RunResults
from dhng.report.scorecard import formula_records, tally
from dhng.report.table import Table
from dhng.report.table_numbers import Contest, Number, contest, numbers_of
from dhng.report.templates import Latex, Templates, exhibit_number, market_names
from dhng.report.wording import worded

_OF_THE_PAPER = re.compile(r"(table|figure)_(s?\d)")
_ONLINE = re.compile(r"<online>(.*?)</online>", re.DOTALL)
_LINK = re.compile(r'<a href="#(\w+)">(.*?)</a>', re.DOTALL)


class Picture(NamedTuple):
    title: Markup
    caption: Markup


class Document:
    """One run's report.

    Its text calls `show` or `further` where an exhibit belongs, and `ref` to name one or a section. What
    stands inside <online> is in the HTML only.
    """

    def __init__(
        self,
        templates: Templates,
        run: RunResults,
        known: list[KnownDifference],
        config: Mapping[str, Any],
        changed: Mapping[str, Any],
    ) -> None:
        self._templates = templates
        self._run = run
        self._config = config
        names = market_names(config)
        market = names["market"]
        self._numbers = {
            name: numbers_of(name, run.cells, run.card, market) for name in run.card["table"].unique()
        }
        self._tables: dict[str, Table] = {}
        self._exhibits: dict[str, Table | Picture] = {}
        self._sections: dict[str, Section] = {}
        self._cited: set[str] = set()
        self._online: set[str] = set()
        explained, unexplained = explain(run.card, known)
        self._context: dict[str, Any] = names | {
            "version": __version__,
            "config": config,
            "changed": changed,
            "facts": run.facts,
            "counts": tally(run.card),
            "explained": [
                {"name": worded(entry.name), "reason": worded(entry.reason), "cause": entry.cause}
                | tally(rows)
                for entry, rows in explained
            ],
            "unexplained": unexplained.to_dict("records"),
            "run": run,
            "formulas": formula_records(run.card, config["scorecard"]),
            "records": records,
            "duels_of": duels,
            "grades": lambda table: tally(run.card[run.card["table"] == table]),
            "row_labels": self._row_labels,
            "cell": self._cell,
            "contest": self._contest,
            "exists": lambda label: self._why_absent(label) is None,
            "ref": self._ref,
            "cite": self._cite,
            "works_cited": self._works_cited,
            "show": self._show,
            "further": self._further,
        }
        # The first pass finds the exhibits, sections and works cited, so that the second can point ahead.
        draft = Markup(templates.render("report.jinja", **self._context))
        self._sections = sections_of(draft)
        self._online = set(re.findall(r'id="(\w+)"', "".join(_ONLINE.findall(draft))))
        self._body = numbered(Markup(templates.render("report.jinja", **self._context)))
        self._head = templates.filled(templates.read("title.yaml"), self._context)

    def latex(self) -> str:
        printed = _LINK.sub(self._printed_link, _ONLINE.sub("", self._body))
        body = Latex(to_latex(Markup(printed), self._blocks("tex")))
        return self._templates.render("layout/report.tex.jinja", body=body, **self._head)

    def html(self) -> str:
        exhibits = {
            f"{kind}s": sorted(
                ((label, self._number(label)) for label in self._exhibits if self._kind(label) == kind),
                key=lambda link: ("SRH".find(link[1][0]), len(link[1]), link[1]),
            )
            for kind in ("Table", "Figure")
        }
        front, end, rest = to_html(self._body, self._blocks("html")).partition(Markup("</section>"))
        parts = {
            "abstract": front + end,
            "body": rest,
            "sections": self._sections.values(),
            "exhibits": exhibits,
        }
        return self._templates.render("layout/report.html.jinja", **parts, **self._head)

    def _printed_link(self, link: re.Match[str]) -> str:
        """Keep only the words of a link to something that the PDF lacks."""
        target, words = link.groups()
        return words if target in self._online else link.group()

    def _blocks(self, language: str) -> dict[str, str]:
        blocks = {}
        for label, exhibit in self._exhibits.items():
            if language == "tex" and label in self._online:
                continue
            context: dict[str, Any] = {"label": label, "number": self._number(label), "standalone": False}
            if isinstance(exhibit, Table):
                context["table"] = exhibit
            else:
                context |= exhibit._asdict()
                if language == "html":
                    image = (self._run.folder / "figures" / f"{label}.png").read_bytes()
                    context["image"] = base64.b64encode(image).decode()
            name = f"layout/{self._kind(label).lower()}.{language}.jinja"
            blocks[label] = self._templates.render(name, **context)
        return blocks

    def _kind(self, label: str) -> str:
        return "Figure" if label in self._templates.read("figures.yaml") else "Table"

    def _number(self, label: str) -> str:
        """Number an exhibit as the paper does. Ours are R.1, R.2, ..., or H.1, ... in the HTML only."""
        if found := _OF_THE_PAPER.fullmatch(label):
            return exhibit_number(found[2])
        ours = [name for name in self._exhibits if not _OF_THE_PAPER.fullmatch(name)]
        is_online = label in self._online
        alike = [n for n in ours if self._kind(n) == self._kind(label) and (n in self._online) == is_online]
        return f"{'H' if is_online else 'R'}.{alike.index(label) + 1}" if label in alike else "?"

    def _name(self, label: str) -> str:
        if label in self._sections:
            return self._sections[label].name
        return f"{self._kind(label)}\N{NO-BREAK SPACE}{self._number(label)}"

    def _ref(self, label: str) -> Markup:
        if _OF_THE_PAPER.fullmatch(label) and label not in self._exhibits:
            return Markup.escape(self._name(label))
        return Markup('<a href="#{}">{}</a>').format(label, self._name(label))

    def _cite(self, key: str) -> Markup:
        self._cited.add(key)
        work = self._templates.read("references.yaml")[key]
        return Markup('<a href="#{}">{} ({})</a>').format(key, work["cited_as"], work["year"])

    def _works_cited(self) -> dict[str, Record]:
        return {
            key: work for key, work in self._templates.read("references.yaml").items() if key in self._cited
        }

    def _cell(self, table: str, row: str, column: str) -> Number:
        return self._numbers[table].get((row, column), Number())

    def _row_labels(self, table: str) -> dict[str, Markup]:
        (panel,) = self._templates.layout(table, self._config)["panels"]
        return {row: label for block in panel["blocks"] for row, label in block["rows"].items()}

    def _contest(self, table: str, row: str, column: str) -> Contest | None:
        """Pair CHNG's and DHNG's errors in a row. `column` has {} for the model."""
        return contest(*(self._cell(table, row, column.format(model)) for model in ("chng", "dhng")))

    def _why_absent(self, label: str) -> str | None:
        if self._kind(label) == "Table":
            return None if (table := self._table(label)).panels else table.note
        facts = self._run.facts.get(label, {})
        return facts["note"] if facts.get("basis") == "missing" else None

    def _show(self, *labels: str) -> Markup:
        """Place the exhibits that exist, after one sentence for each reason why others do not."""
        absent = defaultdict(list)
        placed = []
        for label in labels:
            if (reason := self._why_absent(label)) is not None:
                absent[reason].append(self._name(label))
            else:
                placed.append(
                    self._place(label, (self._table if self._kind(label) == "Table" else self._figure)(label))
                )
        sentences = [
            Markup("{} cannot be made{}.").format(listed(names), f": {reason}" if reason else "")
            for reason, names in absent.items()
        ]
        return (
            Markup("<p>{}</p>").format(Markup(" ").join(sentences)) if absent else Markup()
        ) + Markup().join(placed)

    def _place(self, label: str, exhibit: Table | Picture) -> Markup:
        self._exhibits[label] = exhibit
        return Markup('<exhibit id="{}"/>').format(label)

    def _table(self, label: str) -> Table:
        if label not in self._tables:
            self._tables[label] = self._built_table(label.removeprefix("table_"))
        return self._tables[label]

    def _built_table(self, name: str) -> Table:
        if name == "holdout":
            return holdout_table(self._templates, self._run.facts["figure_holdout"], self._config)
        compare = self._context["papers"]
        layout = self._templates.layout(name, self._config, compare, self._numbers[name.upper()])
        table = paper_table(
            layout, self._numbers[name.upper()], self._config["report"]["star_levels"], compare
        )
        if (like := layout.get("marks_as")) and table.legend == self._table(like).legend:
            pointer = f"The notes to {self._name(like)} on the data and the marks apply here too."
            if len("".join(table.legend)) > 2 * len(pointer):
                return replace(table, legend=(pointer,))
        return table

    def _figure(self, label: str) -> Picture:
        facts = self._run.facts.get(label, {})
        layout = self._templates.filled(
            self._templates.read("figures.yaml")[label], self._context | {"shown": facts}
        )
        basis = facts.get("basis")
        warning = (
            Markup(" <b>[contains {} data]</b>").format(basis) if basis in ("simulated", "proxy") else ""
        )
        return Picture(layout["title"], Markup("{}.{} {}").format(layout["title"], warning, layout["note"]))

    def _further(
        self, label: str, rows: Iterable[Record] | None = None, columns: Iterable[Record] = ()
    ) -> Markup:
        """Place one of our tables, by default from the facts of that name. `columns` follow its own."""
        rows = list(self._run.facts[label]["rows"] if rows is None else rows)
        layout = self._templates.read("further_tables.yaml")[label]
        layout = self._templates.filled(layout, self._context | {"rows": rows})
        layout["columns"] += columns
        return self._place(label, further_table(layout, rows))
