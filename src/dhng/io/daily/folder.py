"""Which of a folder's files give the market's series."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from dhng.checks.findings import Origin, keep_going, notify
from dhng.errors import InputError, name_some
from dhng.io.daily.choice import choose_from
from dhng.io.daily.headings import find_candidates
from dhng.io.daily.identity import DESCRIPTIONS, ROLES, UNKNOWN, role_of_name
from dhng.io.daily.merging import agree
from dhng.io.daily.series_file import SeriesFile
from dhng.io.formats.table import Table
from dhng.io.manifest import place
from dhng.io.vendors.daily import find_layout
from dhng.settings.config import Config
from dhng.settings.market import SERIES, MarketSettings

# These layouts name their series in the header, so a faulty file in one of them is an error.
_SELF_NAMING = ("crsp", "crsp_ciz_long", "fred", "fama_french")
# A century of daily rows is a few megabytes. A larger table is something else.
_LARGEST_BYTES = 2**26

# A file that has a known series' values on this many days, nearly all that they share, is a vintage of it.
_SHARED_DAYS = 20


@dataclass
class MarketFiles:
    """A folder's daily series, of which `by_need` has those in use.

    `refusals` are those of files that the settings name, where findings are collected.
    """

    folder: Path
    config: Config
    files: list[SeriesFile] = field(default_factory=list)
    by_need: dict[str, list[SeriesFile]] = field(default_factory=dict)
    refusals: list[InputError] = field(default_factory=list)

    @property
    def settings(self) -> MarketSettings:
        return self.config.market

    def is_stated(self, table: Table) -> bool:
        return any(table.path == self.folder / name for name in self.settings.files.values() if name)

    def add(self, table: Table) -> bool:
        """Keep the table if it holds daily series, and say whether any is a known one."""
        if (layout := find_layout(table)) is None:
            return False
        roles = [candidate.role for candidate in find_candidates(table, layout)]
        names_itself = layout.name in _SELF_NAMING
        # The settings say what a stated file is, though its header may still name other series.
        is_settled = self.is_stated(table) and not (len(roles) > 1 and any(roles))
        if not names_itself and (is_settled or table.path.stat().st_size > _LARGEST_BYTES):
            return False
        try:
            file = SeriesFile(table).take_all()
        except InputError:
            if names_itself or role_of_name(table.path.name) or (any(roles) and layout.name != "plain"):
                raise
            return False
        if not file.is_daily or not (names_itself or file.columns):
            return False
        self.files.append(file)
        return file not in self.unidentified

    def assign(self) -> None:
        """Give each need the file that the settings name, or else all that can meet it."""
        self._adopt_vintages()
        side_series = [need for need in ROLES if need not in SERIES]
        for need in self._needs + side_series:
            with keep_going(self.refusals):
                if files := self._stated(need) or self._meeting(need):
                    self.by_need[need] = files

    @property
    def used(self) -> list[SeriesFile]:
        """The files of the market's own series."""
        return [file for need in SERIES for file in self.by_need.get(need, [])]

    def check_complete(self, need_vix: bool) -> None:
        """Refuse a market that lacks a series other than the total return, or is only partly simulated."""
        needs = [need for need in self._needs if need_vix or need != "vix"]
        # A file that the settings name, and that is not there or cannot be read, has been refused already.
        absent = [need for need in needs if need not in self.by_need and not self.settings.files[need]]
        if missing := [need for need in absent if need != "total_return"]:
            causes = ["lacks " + " and ".join(map(self.settings.describe, missing)), *self.noted("misnamed")]
            if self.unidentified:
                causes.append(f"Nothing says which series is in {_list(self.unidentified)}")
                causes.append("A file's name can say so by its ticker, as in GSPC.csv or VIX.csv")
            named = {f"market.files.{need}": "FILE" for need in missing}
            advice = f"{self.settings.support.guide}; or name the files with"
            Origin(self.folder).refuse("missing_series", ". ".join(causes), advice, named)
        files = [file for need in needs for file in self.by_need.get(need, [])]
        simulated = [file.name for file in files if file.simulated]
        if 0 < len(simulated) < len(files):
            cause = "is simulated, but other market files are real"
            Origin(simulated[0]).refuse("mixed_bases", cause, "remove it")

    def noted(self, code: str) -> list[str]:
        """Word the findings of one kind in all files, used or not."""
        return [str(note) for file in self.files for note in file.record if note.code == code]

    def announce(self) -> None:
        """Warn of what was put right in the files, and of what may be missed."""
        for file in self.used:
            for note in file.record:
                if note.code != "vwretd_unused":  # said only if the total return is lacking
                    notify(note)
        for need, files in self.by_need.items():
            for file in self._meeting(need):
                if file.last_day > max(used.last_day for used in files):
                    cause = f"is not used, though it runs to {{days}}, later than market.files.{need}"
                    file.table.warn("superseded", cause, days=[file.last_day])
        for need, name in self.settings.files.items():
            if name and need not in self.settings.series:
                Origin(name).warn("unlisted_series", f"is not used, as market.series does not list {need}")
        used = {file.path for file in self.used}
        if unused := [file for file in self.unidentified if file.path not in used]:
            ignored = {"market.ignore": [place(file.path, self.folder) for file in unused]}
            advice = "name one in market.files to use it, or pass over them with"
            cause = f"not used, as nothing says which series they hold: {_list(unused)}"
            Origin().warn("unidentified", cause, advice, ignored)
        is_expected = "index" in self.settings.support.usual_files or self.settings.files["index"]
        if not is_expected and (files := self.by_need.get("index", [])):
            stated = {"market.files.index": place(files[0].path, self.folder)}
            cause = f"taken for {self.settings.name}, though it looks like {DESCRIPTIONS['close']}"
            Origin(_list(files)).warn("other_index", cause, "if that is right, say", stated)

    @property
    def _needs(self) -> list[str]:
        is_constant = self.settings.constant_rate is not None
        return [need for need in self.settings.series if not (need == "rate" and is_constant)]

    @property
    def unidentified(self) -> list[SeriesFile]:
        """The daily series of which neither the header nor the file's name says what they are."""
        return [file for file in self.files if file.columns.keys() == {UNKNOWN}]

    def _meeting(self, need: str) -> list[SeriesFile]:
        return [file for file in self.files if file.columns.keys() & ROLES[need]]

    def _stated(self, need: str) -> list[SeriesFile]:
        """Read the file that the settings name for this need, if they do."""
        name = self.settings.files.get(need)
        columns = self.settings.columns.get(need, {})
        if columns and not name:
            stated = {f"market.files.{need}": "FILE"}
            Origin(f"market.columns.{need}").refuse("which_file", "names no file", "name it with", stated)
        if not name:
            return []
        if not (path := self.folder / name).is_file():
            Origin().refuse("no_file", f"market.files.{need} is {name}, but there is no file {path}")
        setting = f"market.columns.{need}.value"
        dates = columns.get("date")
        files = choose_from(path, ROLES[need], columns.get("value"), setting, self.config, dates)
        if need == "index":
            for file in files:
                file.take("price_return")  # CRSP's own come with its closes
        return files

    def _adopt_vintages(self) -> None:
        """Give an unidentified file the role of a known series whose values it repeats."""
        known = [item for file in self.files for item in file.columns.items() if item[0] != UNKNOWN]
        for file in self.unidentified:
            values = file.columns[UNKNOWN].values.dropna()
            for role, column in known:
                ours, theirs = column.values.dropna().align(values, join="inner")
                if ours.nunique() >= _SHARED_DAYS and agree(ours, theirs).mean() > 0.98:
                    file.columns = {role: file.columns[UNKNOWN]}
                    break


def _list(files: Sequence[SeriesFile]) -> str:
    return name_some([f"{file.path.name} (to {file.last_day:%Y-%m-%d})" for file in files])
