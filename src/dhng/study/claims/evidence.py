"""A run's results as a claim reads them: each reading leaves its basis behind."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.estimation.results.fit import Fit
from dhng.model.parameters import Parameters
from dhng.model.published import published_parameters
from dhng.study.cells import Basis, is_comparable, weakest
from dhng.study.claims.verdicts import Finding
from dhng.study.evaluation import Evaluation
from dhng.study.run_files import Run

# What the figures' facts call each target of a fit.
SOURCES = {"vix": "vix", "opt": "options"}
MODELS = ("chng", "dhng")
_HALF_UNIT = 0.0005  # of the last digit of the published estimates


class LackingError(Exception):
    """The run does not have what a claim is computed from. The message says why."""


@dataclass(frozen=True)
class Results:
    """What a run offers to the claims.

    cells       of all tables, by table, row and column
    printed     the paper's numbers, under the same keys
    stars       of the paper's regressions, by row and column
    facts, frames   by the stem of their files
    parameters  the published ones of the fit to options
    """

    run: Run
    cells: pd.DataFrame
    printed: pd.Series
    stars: pd.Series
    facts: Mapping[str, Any]
    frames: Mapping[str, pd.DataFrame]
    parameters: Parameters = field(default_factory=lambda: published_parameters("dhng_opt"))


@dataclass
class Evidence:
    """What one claim has read. Its basis is the weakest of those readings, so none can be forgotten."""

    results: Results
    bases: list[Basis] = field(default_factory=lambda: [Basis("model")])

    @property
    def basis(self) -> Basis:
        return weakest(*self.bases)

    def rests_on(self, basis: Basis) -> None:
        if basis.kind == "missing":
            raise LackingError(basis.note)
        self.bases.append(basis)

    def cell(self, table: str, row: str, column: str) -> float:
        if (table, row, column) not in self.results.cells.index:
            raise LackingError(f"this run has no {row} in Table {table}")
        found = self.results.cells.loc[(table, row, column)]
        self.rests_on(Basis(found["basis"], found["note"]))
        if not is_comparable(found.get("comparable")):
            raise LackingError("this run's count or likelihood is over other days than the paper's")
        return float(found["value"])

    def basis_of(self, table: str, row: str, column: str) -> str:
        """Return a cell's basis, without counting the cell as read."""
        return str(self.results.cells["basis"].get((table, row, column), "missing"))

    def part(self, facts: Mapping[str, Any]) -> Mapping[str, Any]:
        """Read any facts that have a basis and a note."""
        self.rests_on(Basis(facts["basis"], facts["note"]))
        return facts

    def facts(self, name: str, target: str | None = None) -> Mapping[str, Any]:
        """Read the facts of an exhibit, or of its half for one target."""
        whole = self.results.facts[name]
        return self.part(whole["series"][SOURCES[target]] if target else whole)

    def frame(self, name: str, target: str | None = None) -> pd.DataFrame:
        self.facts(name, target)
        frame = self.results.frames[name]
        return frame[frame["source"] == SOURCES[target]] if target else frame

    def evaluation(self, model: str, target: str) -> Evaluation:
        """Read a fit to the whole sample. For an option fit, its basis covers its prices too."""
        found = self.results.run.evaluations[f"{model}_{target}_full"]
        self.rests_on(found.basis)
        return found

    def fit(self, model: str, target: str) -> Fit:
        fit = self.evaluation(model, target).fit
        assert isinstance(fit, Fit)
        return fit

    def panel(self) -> pd.DataFrame:
        run = self.results.run
        self.rests_on(weakest(run.basis, run.panel))
        assert run.options is not None
        return run.options


def rounding_effect(function: Callable[[Parameters], float], name: str) -> float:
    """Return the most that the rounding of a published set's zeta, phi and sigma can move `function`."""
    p = published_parameters(name)
    corners = (
        replace(p, zeta=p.zeta + zeta, phi=p.ar[0] + phi, sigma=p.sigma + sigma)
        for zeta, phi, sigma in product((-_HALF_UNIT, _HALF_UNIT), repeat=3)
    )
    return max(abs(function(corner) - function(p)) for corner in corners)


def share(holds: ArrayLike, of: str = "cases", detail: str = "") -> Finding:
    """Compute the percentage of cases in which something holds."""
    cases = np.asarray(holds, dtype=bool).ravel()
    if not cases.size:
        raise LackingError(f"this run has no such {of}")
    counted = f"That is {cases.sum():,} of {cases.size:,} {of}. {detail}"
    return Finding(100 * float(cases.mean()), counted.strip(), cases.size)


def largest_gap(found: ArrayLike, expected: ArrayLike) -> float:
    """Return the largest absolute difference, in percent of the largest expected value."""
    return float(100 * np.abs(np.subtract(found, expected)).max() / np.abs(expected).max())
