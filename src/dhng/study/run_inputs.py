"""Which of a data folder's files a run uses, and what it simulates, decided before any job starts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from dhng.checks.findings import keep_going
from dhng.errors import Finding, InputError, Remedy, name_some
from dhng.io.catalogue import Catalogue
from dhng.io.daily.identity import ROLES
from dhng.io.manifest import place
from dhng.io.monthly.layouts import PUBLICATIONS
from dhng.io.walk import walk
from dhng.settings.config import Config
from dhng.settings.market import SERIES
from dhng.study.available import Survey


@dataclass(frozen=True)
class RunInputs:
    """A run's view of its data folder. `held_out` has the files of the setting holdout.files."""

    listed: Catalogue
    config: Config
    held_out: list[Path]

    @property
    def series(self) -> list[Path]:
        return self.listed.paths(*SERIES)

    @property
    def market_is_simulated(self) -> bool:
        return all(file.simulated for file in self.listed.daily.used)

    @property
    def has_vix(self) -> bool:
        return not self.series or bool(self.listed.paths("vix"))  # a simulated market has one

    @cached_property
    def real_quotes(self) -> list[Path]:
        return [table.path for table in self.listed.tables("options") if not table.is_simulated]

    @cached_property
    def simulated_quotes(self) -> list[Path]:
        return [table.path for table in self.listed.tables("options") if table.is_simulated]

    @property
    def options_are_simulated(self) -> bool:
        """Whether the run has neither real quotes nor a surface."""
        return not (self.real_quotes or self.surface)

    @cached_property
    def surface(self) -> list[Path]:
        """The files of the surface that is the option panel, under the setting surface.use."""
        use = self.config.surface.use
        layouts = self.config.market.support.surfaces
        has_quotes = bool(self.listed.paths("options"))
        if self.market_is_simulated or use == "never" or (use == "auto" and has_quotes):
            return []
        grids = ("vsurfd", "surface", "panel") if use == "always" else ()
        surfaces = [entry for entry in self.listed.entries if entry.role == "surface"]
        usable = [entry for entry in surfaces if entry.layout in (*layouts, *grids)]
        published = [entry for entry in usable if entry.layout == "coefficients"]
        return sorted({entry.path for entry in published or usable})

    @property
    def option_files(self) -> list[Path]:
        return self.surface or self.listed.paths("options", "companion")

    @property
    def options_origin(self) -> str:
        """Whether the options come from a "surface" or the user's "files", or are "generated", or "none"."""
        if self.option_files:
            return "surface" if self.surface else "files"
        can_simulate = self.config.market.support.can_simulate and self.has_vix
        return "generated" if self.config.pseudo.options and can_simulate else "none"

    @cached_property
    def sessions(self) -> pd.DatetimeIndex:
        """The days of the sample on which the index has a close and that every other series spans."""
        sample = self.config.sample
        if not self.series:
            return self.config.market.exchange.sessions(sample.start, sample.end)
        sessions = self._days_of("index")
        for need in ("total_return", "rate", "vix"):
            if len(days := self._days_of(need)):
                sessions = sessions[(sessions >= days[0]) & (sessions <= days[-1])]
        return sessions[(sessions >= sample.start) & (sessions <= sample.end)]

    def _days_of(self, need: str) -> pd.DatetimeIndex:
        days = pd.DatetimeIndex([])
        for file in self.listed.daily.by_need.get(need, ()):
            for role in file.columns.keys() & ROLES[need]:
                days = days.union(file.columns[role].values.index)
        return days

    @property
    def needs_market_files(self) -> bool:
        """Whether the folder shows that its owner expects real results, so that no market is simulated."""
        return bool(
            self.series
            or self.option_files
            or self.listed.daily.unidentified
            or any(file.layout.name.startswith("crsp") for file in self.listed.daily.files)
            or any(problem.code == "unknown_layout" for problem in self.listed.problems)
            or not self.config.market.support.can_simulate
        )

    def survey(self) -> Survey:
        """Sum up what the workflow needs to know in order to plan its jobs."""
        files = {use.role: self.listed.paths(use.role) for use in self.listed.entries}
        files["series"] = self.series
        files["panel"] = self.option_files
        files["holdout"] = self.held_out
        files["predictors"] = self.listed.paths(*PUBLICATIONS, "extra")
        return Survey(
            files={role: [str(path) for path in paths] for role, paths in files.items()},
            market_is_simulated=self.market_is_simulated,
            options_are_simulated=self.options_are_simulated,
            has_vix=self.has_vix,
            options_origin=self.options_origin,
            days=len(self.sessions),
            days_to_split=int((self.sessions <= self.config.sample.split).sum()),
            months=self.sessions.to_period("M").nunique(),
            notices=list(self.notices()),
        )

    def notices(self) -> Iterator[str]:
        """Say what the run rests on."""
        folder = self.listed.folder
        market = self.config.market
        if self.market_is_simulated:
            cause = "its market files were simulated by dhng" if self.series else "it has no market files"
            yield (
                f"The market is SIMULATED: the data folder is {folder}, and {cause}. For real results, run "
                "`make real`, or `dhng download` and then this command again. "
                "For another market, see docs/markets.md."
            )
        else:
            yield f"The market is REAL: {market.name}, from {folder}."
        if not self.has_vix and "vix" in market.series:
            yield f"There is no {market.vix_name} in {folder}, so the fits to it are left out."
        if self.options_origin == "none":
            yield f"There are no options in {folder} and none are simulated, so no model is fitted to them."
        elif self.surface:
            yield (
                f"The options are a PROXY: they are taken from the volatility surface in {self.surface[0]}, "
                "which has no quote noise or volumes. Results on them are not graded."
            )
        elif self.options_are_simulated:
            cause = "only simulated extracts" if self.simulated_quotes else "no option extract"
            yield (
                f"The options are SIMULATED: {folder} has {cause}. Results on them replicate nothing. "
                "docs/data.md says where to get real ones."
            )
        else:
            yield f"The options are REAL, from {folder}."
        others = [place(path, folder) for path in self.listed.paths("surface") if path not in self.surface]
        if others:
            yield f"No fit uses the volatility surface {others[0]}; see surface.use and holdout.files."
        if unused := [place(path, folder) for path in self.listed.paths("unused")]:
            yield f"Not used, in {folder}: {name_some(unused)}. `dhng check` lists every file."

    def problems(self) -> Iterator[Finding]:
        """Find where a run would silently differ from what the folder's owner expects."""
        listed = self.listed
        config = self.config
        folder = str(self.listed.folder)
        yield from listed.problems
        companions = listed.paths("companion")
        if companions and not listed.paths("options") and not listed.problems:
            cause = f"is a companion table of OptionMetrics, but {folder} has no option quotes"
            ignored = {"market.ignore": [place(path, folder) for path in companions]}
            yield Finding("no_quotes", str(companions[0]), cause, Remedy("add opprcd, or say", ignored))
        if self.real_quotes and self.simulated_quotes:
            cause = f"is simulated, but {self.real_quotes[0]} is real"
            remedy = Remedy("remove the simulated files")
            yield Finding("mixed_bases", str(self.simulated_quotes[0]), cause, remedy)
        if self.series and self.market_is_simulated and self.real_quotes:
            cause = f"is simulated, but the options in {self.real_quotes[0]} are real"
            yield Finding("mixed_bases", str(self.series[0]), cause, Remedy("get real market files"))
        if config.surface.use == "always" and not self.surface:
            cause = "has no real market with a surface of it, though surface.use is always"
            yield Finding("no_surface", folder, cause, Remedy("add one, or say", {"surface.use": "auto"}))
        if config.holdout.files and self.market_is_simulated:
            cause = "needs a real market, and this run's is simulated"
            yield Finding("mixed_bases", "holdout.files", cause, Remedy(config.market.support.guide))


def plan_inputs(config: Config) -> RunInputs:
    """Catalogue a run's data folder, and refuse one that it cannot use. Only the default may be absent."""
    folder = Path(config.data)
    results = Path(config.results)
    held_out = []
    if folder.resolve().is_relative_to((results / "data").resolve()):
        raise InputError(f"the run would write into its data folder, {folder}; change results")
    for path in map(Path, config.holdout.files):
        with keep_going():
            if not path.exists():
                raise InputError(f"holdout.files names {path}, which does not exist")
            held_out += walk(path) if path.is_dir() else [path]
    is_absent = folder == Path(Config.data) and not folder.exists() and not folder.is_symlink()
    skipped = [results, results / "data", *map(Path, config.holdout.files)]
    paths = [] if is_absent else walk(folder, config.market.ignore, skipped)
    if not paths and not config.market.support.can_simulate:
        raise InputError(f"{folder} has no files of {config.market.name}; give their folder as data=DIR")
    listed = Catalogue(folder, config, paths)
    inputs = RunInputs(listed, config, held_out)
    with keep_going():
        if inputs.needs_market_files:
            listed.daily.check_complete(need_vix=False)
        elif not config.pseudo.options:
            raise InputError(
                f"pseudo.options is false, so nothing is simulated, but {folder} has no market files; "
                "`dhng download` fetches them"
            )
    for problem in inputs.problems():
        with keep_going():
            raise InputError(problem)
    return inputs
