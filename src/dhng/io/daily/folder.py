"""Which of a folder's files give the market's series."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from dhng.checks.findings import keep_going
from dhng.errors import Finding, InputError, Remedy, name_some
from dhng.io.daily.candidates import UNKNOWN, choose_from
from dhng.io.daily.headings import find_candidates
from dhng.io.daily.identity import DESCRIPTIONS, role_of_name
from dhng.io.daily.merging import agree
from dhng.io.daily.series_file import ROLES, SeriesFile, as_file, read_layout
from dhng.io.formats.tables import Table, TableOptions, open_tables
from dhng.io.manifest import place
from dhng.io.vendors.daily import find_layout
from dhng.settings.market import SERIES, MarketSettings

# These name their series in the header, so a fault in one is never passed over.
_SELF_NAMING = ("crsp", "crsp_ciz_long", "fred", "fama_french")
# A century of daily rows is a few megabytes. A larger table is something else.
_LARGEST_BYTES = 2**26

# A file that has a known series' values on this many days, nearly all that they share, is a vintage of it.
_SHARED_DAYS = 20


@dataclass
class MarketFiles:
    """A folder's daily series. `recognised` has all that are identified, and `by_need` those in use."""

    folder: Path
    settings: MarketSettings
    recognised: list[SeriesFile] = field(default_factory=list)
    unidentified: list[SeriesFile] = field(default_factory=list)
    by_need: dict[str, list[SeriesFile]] = field(default_factory=lambda: {need: [] for need in SERIES})

    def is_stated(self, table: Table) -> bool:
        return any(table.path == self.folder / name for name in self.settings.files.values() if name)

    def add(self, table: Table) -> bool:
        """Keep the table if it holds a known daily series, and say whether it does."""
        is_stated = self.is_stated(table)
        layout = find_layout(table)
        if layout is None:
            return is_stated
        roles = [candidate.role for candidate in find_candidates(table, layout)]
        names_itself = layout.name in _SELF_NAMING
        # The settings say what this file is, though its header may still name other series.
        if is_stated and not names_itself and not (len(roles) > 1 and any(roles)):
            return True
        if not names_itself and table.path.stat().st_size > _LARGEST_BYTES:
            return False
        try:
            file = read_layout(table, self.settings)
        except InputError:
            if names_itself or role_of_name(table.path.name) or (any(roles) and layout.name != "plain"):
                raise
            return is_stated
        if not file.is_daily or not (names_itself or file.columns):
            return is_stated
        if file.columns.keys() == {UNKNOWN}:
            self.unidentified.append(file)
            return is_stated
        self.recognised.append(file)
        return True

    def assign(self) -> None:
        """Give each need the file that the settings name, or else all that can meet it."""
        self._adopt_vintages()
        for need in self._needs:
            with keep_going():
                if name := self.settings.files[need]:
                    self.by_need[need] = _read_stated(self.folder / name, need, self.settings)
                elif self.settings.columns.get(need):
                    remedy = Remedy("name it with", {f"market.files.{need}": "FILE"})
                    raise InputError(Finding("which_file", f"market.columns.{need}", "names no file", remedy))
                else:
                    self.by_need[need] = [file for file in self.recognised if file.meets(need)]

    @property
    def used(self) -> list[SeriesFile]:
        return [file for files in self.by_need.values() for file in files]

    def holding(self, role: str) -> list[SeriesFile]:
        return [file for file in self.recognised if role in file.columns]

    def lacking(self, need_vix: bool) -> list[str]:
        """Name the series without which there is no market. The total return can be done without."""
        optional = ("total_return",) if need_vix else ("total_return", "vix")
        return [need for need in self._needs if need not in optional and not self.by_need[need]]

    def check_complete(self, need_vix: bool) -> None:
        """Refuse a market that lacks a series, or mixes real and simulated ones."""
        # A file that the settings name, and that is not there or cannot be read, has been refused already.
        if missing := [need for need in self.lacking(need_vix) if not self.settings.files[need]]:
            misnamed = (note for file in self.recognised for note in file.findings if note.code == "misnamed")
            cause = "lacks " + " and ".join(map(self.settings.describe, missing))
            hints = [*map(str, misnamed)]
            hints += [f"Nothing says which series is in {_list(self.unidentified)}"] * bool(self.unidentified)
            named = {f"market.files.{need}": "FILE" for need in missing}
            remedy = Remedy(f"{self.settings.provisions.guide}; or name the files with", named)
            raise InputError(Finding("missing_series", str(self.folder), ". ".join([cause, *hints]), remedy))
        files = [file for need in self._needs if need_vix or need != "vix" for file in self.by_need[need]]
        if len({file.simulated for file in files}) > 1:
            name, cause = (
                next(f.name for f in files if f.simulated),
                "is simulated, but other market files are real",
            )
            raise InputError(Finding("mixed_bases", name, cause, Remedy("remove it")))

    def remarks(self) -> Iterator[Finding]:
        """Say what was put right in the files, and what may be missed."""
        noted = (note for file in self.used for note in file.findings if note.code != "vwretd_unused")
        yield from {str(note): note for note in noted}.values()
        for need, files in self.by_need.items():
            for file in self.recognised:
                if files and file.meets(need) and file.last_day > max(used.last_day for used in files):
                    cause = f"is not used, though it runs to {{days}}, later than market.files.{need}"
                    yield Finding("superseded", file.name, cause, days=[file.last_day])
        used = {file.path for file in self.used}
        if unused := [file for file in self.unidentified if file.path not in used]:
            ignored = {"market.ignore": [place(file.path, self.folder) for file in unused]}
            remedy = Remedy("name one in market.files to use it, or pass over them with", ignored)
            cause = f"not used, as nothing says which series they hold: {_list(unused)}"
            yield Finding("unidentified", "", cause, remedy)
        if "index" not in self.settings.provisions.usual_files and not self.settings.files["index"]:
            files = self.by_need["index"]
            remedy = Remedy(
                "if that is right, say", {"market.files.index": place(files[0].path, self.folder)}
            )
            cause = f"taken for {self.settings.name}, though it looks like {DESCRIPTIONS['close']}"
            yield Finding("other_index", _list(files), cause, remedy)

    @property
    def _needs(self) -> list[str]:
        return [
            need for need in self.settings.series if need != "rate" or self.settings.constant_rate is None
        ]

    def _adopt_vintages(self) -> None:
        known = [(role, values) for file in self.recognised for role, values in file.series.items()]
        for file in list(self.unidentified):
            for role, values in known:
                ours, theirs = values.align(file.series[UNKNOWN], join="inner")
                if role != UNKNOWN and ours.nunique() >= _SHARED_DAYS and agree(ours, theirs).mean() > 0.98:
                    self.recognised.append(replace(file, columns={role: file.columns[UNKNOWN]}))
                    self.unidentified = [other for other in self.unidentified if other is not file]
                    break


def _read_stated(path: Path, need: str, settings: MarketSettings) -> list[SeriesFile]:
    if not path.is_file():
        raise InputError(f"market.files.{need} is {settings.files[need]}, but there is no file {path}")
    columns = settings.columns.get(need, {})
    tables = open_tables(path, TableOptions.of(settings))
    chosen = choose_from(
        tables,
        settings,
        ROLES[need],
        columns.get("value"),
        f"market.columns.{need}.value",
        columns.get("date"),
    )
    files = []
    for series, role, column in chosen:
        # CRSP's own price returns come with its closes.
        returns = series.identified(["price_return"] if need == "index" else [])
        files.append(as_file(series, {role: column} | returns))
    return files


def _list(files: Sequence[SeriesFile]) -> str:
    return name_some([f"{file.path.name} (to {file.last_day:%Y-%m-%d})" for file in files])
