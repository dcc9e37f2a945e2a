"""Which of the series in a file a user means."""

from collections.abc import Sequence

from dhng.errors import Finding, InputError, Remedy
from dhng.files import StrPath
from dhng.io.daily.headings import Candidate
from dhng.io.daily.identity import DESCRIPTIONS, RETURNS, UNKNOWN
from dhng.io.daily.series_file import SeriesFile
from dhng.io.formats.tables import TableOptions, column_key, open_tables
from dhng.io.vendors.daily import find_layout
from dhng.settings.market import MarketSettings

_MOST_LISTED = 8
_WANTED = {
    UNKNOWN: "series with values",
    "close": "index",
    "total_return_index": "closes of an index",
    "total_return": "returns",
    "vix": "volatility index",
    "rate_percent": "rate",
}


def choose_from(
    path: StrPath,
    roles: Sequence[str],
    name: str | None,
    setting: str,
    settings: MarketSettings,
    dates: str | None = None,
    by_file_name: bool = False,
) -> list[SeriesFile]:
    """Take the series that `name` heads, or else the best for one of `roles`, from each table that has it.

    The tables of an archive may each hold a part. `setting` is the key by which the user would give the name.
    With `by_file_name`, GSPC.csv is no rate or VIX.
    """
    tables = open_tables(path, TableOptions.of(settings))
    fitting = [table for table in tables if find_layout(table) or (name and table.has(name))]
    files, refusals = [], []
    for table in fitting or tables[:1]:
        file = SeriesFile(table, settings, dates)
        try:
            _take(file, roles, name, setting, by_file_name)
            files.append(file)
        except InputError as error:
            if error.finding.code not in ("which_column", "no_column"):
                raise
            refusals.append(error)
    if not files:
        raise refusals[0]
    return files


def _take(file: SeriesFile, roles: Sequence[str], name: str | None, setting: str, by_file_name: bool) -> None:
    chosen = _named(file, name) if name else _best(file, roles, setting)
    found = chosen.role or chosen.kind
    if by_file_name and not found and len(file.candidates) == 1 and roles[0] in ("vix", "rate_percent"):
        found = file.named
        if found and found not in roles and not name:
            raise _doubt(file, file.candidates, f"is named like {DESCRIPTIONS[found]}", setting)
    role = found if found and found in roles else roles[0]
    file.columns[role] = column = file.read(chosen, role)
    if column.values.empty:
        column.refuse("no_values", f"has no values under {column.values.name}")
    if not name:
        file.note_lookalikes([chosen], roles, setting)


def _named(file: SeriesFile, name: str) -> Candidate:
    """Find a series by a ticker or another heading, or else by the column's own name."""
    fitting = [each for each in file.candidates if column_key(name) in map(column_key, each.labels)]
    if len(fitting) > 1:
        remedy = Remedy(f"choose one of {', '.join(each.labels[0] for each in fitting[:_MOST_LISTED])}")
        raise InputError(Finding("which_column", file.name, f"has {name} for several series", remedy))
    return fitting[0] if fitting else Candidate(file.table.label(name), (file.table.label(name),))


def _best(file: SeriesFile, roles: Sequence[str], setting: str) -> Candidate:
    for attribute in ("role", "kind"):
        for role in roles:
            if fitting := [each for each in file.candidates if getattr(each, attribute) == role]:
                if len(fitting) > 1:
                    raise _doubt(file, fitting, "has several series that could serve", setting)
                return fitting[0]
    if unknown := file.with_numbers([each for each in file.candidates if not each.role and not each.kind]):
        if len(unknown) > 1:
            raise _doubt(file, unknown, "has several series", setting)
        return unknown[0]
    if not file.candidates and roles[0] in RETURNS and file.table.has("vwretd"):
        file.findings.clear()  # whichever market's return it is, the user wants it
        return _named(file, "vwretd")
    raise _doubt(file, file.candidates, f"holds no {_WANTED.get(roles[0], roles[0])}", setting)


def _doubt(file: SeriesFile, candidates: Sequence[Candidate], cause: str, setting: str) -> InputError:
    names = [
        each.labels[0] + (f" ({DESCRIPTIONS[each.role]})" if each.role in DESCRIPTIONS else "")
        for each in candidates[:_MOST_LISTED]
    ]
    found = ", ".join(names) or file.table.describe_columns()
    cause = "; ".join([f"{cause}: it has {found}", *(note.describe() for note in file.findings)])
    example = next((each.labels[0] for each in candidates if not each.role), "NAME")
    remedy = Remedy("give another file, or choose a column, as in", {setting: example})
    return InputError(Finding("which_column", file.name, cause, remedy))
