"""Which of a folder's files give the market's series."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from dhng.errors import Finding, InputError
from dhng.io.daily.candidates import UNKNOWN, choose_from
from dhng.io.daily.headings import find_candidates
from dhng.io.daily.identity import DESCRIPTIONS, role_of_name
from dhng.io.daily.merging import agree
from dhng.io.daily.series_file import ROLES, SeriesFile, as_file, read_layout
from dhng.io.formats.tables import Table, TableOptions, open_tables
from dhng.io.options.recognition import recognise
from dhng.io.vendors.daily import find_layout
from dhng.io.vendors.historicaloptiondata import is_by_product
from dhng.io.vendors.minneapolis import holds_densities
from dhng.io.walk import data_tables
from dhng.settings.market import SERIES, MarketSettings

# These name their series in the header, so a fault in one is never passed over.
_SELF_NAMING = ("crsp", "crsp_ciz_long", "fred", "fama_french")
# A century of daily rows is a few megabytes. A larger table is something else.
_LARGEST_BYTES = 2**26

# A file that has a known series' values on this many days, nearly all that they share, is a vintage of it.
_SHARED_DAYS = 20
_MOST_NAMED = 5


@dataclass
class MarketFiles:
    """`recognised` holds every daily series that was identified, and `by_need` those that a run uses."""

    recognised: list[SeriesFile] = field(default_factory=list)
    unidentified: list[SeriesFile] = field(default_factory=list)
    densities: list[Path] = field(default_factory=list)
    by_need: dict[str, list[SeriesFile]] = field(default_factory=dict)
    settings: MarketSettings = field(default_factory=MarketSettings)

    def add(self, table: Table, settings: MarketSettings, is_stated: bool) -> bool:
        """Keep the table if it holds a known daily series, and say whether it does."""
        if holds_densities(table):
            self.densities.append(table.path)
            return True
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
            file = read_layout(table, settings)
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

    def assign(self, folder: Path, settings: MarketSettings) -> None:
        """Give each need the file that the settings name, or else all that can meet it."""
        self._adopt_vintages()
        self.settings, self.by_need = settings, {need: [] for need in SERIES}
        for need in settings.profile.series:
            if need == "rate" and settings.constant_rate is not None:
                continue
            if name := settings.files.get(need):
                self.by_need[need] = _read_stated(folder / name, need, settings)
            elif settings.columns.get(need):
                raise InputError(f"market.columns.{need} needs the name of its file, in market.files.{need}")
            else:
                self.by_need[need] = [file for file in self.recognised if file.meets(need)]

    @property
    def used(self) -> list[SeriesFile]:
        return [file for files in self.by_need.values() for file in files]

    def superseded(self) -> list[tuple[str, SeriesFile]]:
        """The files that go on later than the one which market.files names for their series."""
        return [
            (need, file)
            for need, files in self.by_need.items()
            for file in self.recognised
            if files and file.meets(need) and file.last_day > max(used.last_day for used in files)
        ]

    def remarks(self) -> list[Finding | str]:
        """What the user should know of the files: what was put right, and what may be missed."""
        noted = (note for file in self.used for note in file.findings if note.code != "vwretd_unused")
        remarks: list[Finding | str] = list({str(note): note for note in noted}.values())
        remarks += [
            f"{file.name}: is not used, though it runs to {file.last_day:%Y-%m-%d}, later than "
            f"market.files.{need}"
            for need, file in self.superseded()
        ]
        used = {file.path for file in self.used}
        if unused := [file for file in self.unidentified if file.path not in used]:
            remarks.append(
                f"not used, as nothing says which series they hold: {_list(unused)}; name one in "
                "market.files to use it, or in market.ignore to pass over it"
            )
        profile = self.settings.profile
        if not profile.is_papers and not self.settings.files.get("index"):
            remarks.append(
                f"{_list(self.by_need['index'])}: taken for {profile.name}, though it looks like "
                f"{DESCRIPTIONS['close']}; market.files.index settles it"
            )
        return remarks

    def _adopt_vintages(self) -> None:
        known = [(role, values) for file in self.recognised for role, values in file.series.items()]
        for file in list(self.unidentified):
            for role, values in known:
                ours, theirs = values.align(file.series[UNKNOWN], join="inner")
                if role != UNKNOWN and ours.nunique() >= _SHARED_DAYS and agree(ours, theirs).mean() > 0.98:
                    self.recognised.append(replace(file, columns={role: file.columns[UNKNOWN]}))
                    self.unidentified = [other for other in self.unidentified if other is not file]
                    break


def stated_paths(folder: Path, settings: MarketSettings) -> set[Path]:
    return {folder / name for name in settings.files.values() if name}


def read_market_files(folder: Path, paths: Iterable[Path], settings: MarketSettings) -> MarketFiles:
    """Files among `paths` that hold no known daily series are passed over."""
    found, stated = MarketFiles(), stated_paths(folder, settings)
    for path in paths:
        for table in _tables(path, settings):
            if not recognise(table):
                found.add(table, settings, path in stated)
    found.assign(folder, settings)
    return found


def check_complete(folder: Path, found: MarketFiles, needs: Sequence[str] | None = None) -> None:
    """Refuse a market that mixes real and simulated series, or lacks one of `needs`.

    By default those are the profile's series. The total return can be done without.
    """
    settings = found.settings
    needs = needs or settings.profile.series
    optional = ("total_return", *["rate"] * (settings.constant_rate is not None))
    if missing := [need for need in needs if need not in optional and not found.by_need[need]]:
        hints = [
            f"{f.path.name} {note.describe()}"
            for f in found.recognised
            for note in f.findings
            if note.code == "misnamed"
        ]
        if found.unidentified:
            names = ", ".join(file.path.name for file in found.unidentified[:_MOST_NAMED])
            hints.append(
                f"Nothing says which series is in {names}: set market.files.{missing[0]} if it is one"
            )
        raise InputError(
            f"{folder}: lacks {' and '.join(settings.describe(need) for need in missing)}. "
            + "".join(f"{hint}. " for hint in hints)
            + (
                "Run `dhng download`, or see docs/data.md"
                if settings.profile.is_papers
                else "See docs/markets.md"
            )
        )
    files = [file for need in needs for file in found.by_need[need]]
    if len({file.simulated for file in files}) > 1:
        simulated = next(file for file in files if file.simulated)
        raise InputError(f"{simulated.name}: is simulated, but other market files are real; remove it")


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
    names = ", ".join(f"{file.path.name} (to {file.last_day:%Y-%m-%d})" for file in files[:_MOST_NAMED])
    return names + (f" and {len(files) - _MOST_NAMED} more" if len(files) > _MOST_NAMED else "")


def _tables(path: Path, settings: MarketSettings) -> list[Table]:
    is_expected = bool(role_of_name(path.name))
    try:
        tables = data_tables(path, TableOptions.of(settings), is_expected, recognise)
    except (InputError, OSError):
        if is_expected:
            raise
        return []
    return [table for table in tables if not is_by_product(table)]
