"""Finding the monthly explanatory variables among a user's files."""

from dataclasses import dataclass

import pandas as pd

from dhng.checks.findings import keep_going
from dhng.io.catalogue import Catalogue
from dhng.io.formats.table import Table
from dhng.io.manifest import ManifestRow, manifest_frame, place
from dhng.io.monthly.layouts import PUBLICATIONS, read_own_series


@dataclass(frozen=True)
class Predictors:
    """The monthly variables. `frame` has those that were found, and `missing` says why not the others."""

    frame: pd.DataFrame
    missing: dict[str, str]
    manifest: pd.DataFrame


def load_predictors(listed: Catalogue) -> Predictors:
    """Read the predictors that a folder has, and those of regressions.extra as columns `extra:NAME`.

    Of several files with the same series, the one that covers the most months of the sample is used, and then
    the one that ends last. Vintages are never spliced.
    """
    sample = listed.config.sample
    settings = listed.config.predictors
    months = pd.date_range(sample.start[:7], sample.end, freq="MS", name="month", unit="ns")
    frame = pd.DataFrame(index=months)
    rows = []
    missing = dict[str, str]()
    for role, source in PUBLICATIONS.items():
        tables = listed.tables(role)
        found = {}
        for table in tables:
            with keep_going():
                values = source.read(table, settings).dropna(how="all", subset=source.variables)
                if len(values):
                    found[table] = values
        if not found:
            why = "the data folder lacks"
            if tables:
                why = f"{place(tables[0].path, listed.folder)} has no values of the chosen form of"
            missing |= dict.fromkeys(source.variables, f"{why} {source.description}")
            continue
        within = {table: values.reindex(months, columns=source.variables) for table, values in found.items()}
        best = max(found, key=lambda table: (within[table].count().sum(), found[table].index[-1]))
        frame = frame.join(found[best])
        rows.append(_manifest_row(role, best, found[best], _coverage(within[best])))
        for other in {table.path: table for table in reversed(found) if table.path != best.path}.values():
            note = f"not used: {place(best.path, listed.folder)} has this series too"
            rows.append(_manifest_row(role, other, found[other], note))
            other.warn("superseded", f"{role} {note}")
    for name, table in listed.extra.items():
        with keep_going():
            values = read_own_series(table, name).dropna()
            in_sample = values.reindex(months)
            if in_sample[name].isna().all():
                cause = f"has no value of {name} from {months[0]:%Y-%m} to {months[-1]:%Y-%m}"
                table.refuse("no_overlap", cause)
            frame[f"extra:{name}"] = in_sample[name]
            rows.append(_manifest_row("extra", table, values, _coverage(in_sample)))
    return Predictors(frame, missing, manifest_frame(rows, listed.folder))


def _coverage(in_sample: pd.DataFrame) -> str:
    lacking = in_sample.isna().any(axis=1).sum()
    return f"lacks {lacking} of the sample's {len(in_sample)} months" if lacking else ""


def _manifest_row(role: str, table: Table, frame: pd.DataFrame, note: str) -> ManifestRow:
    layout = f"monthly, sheet {table.sheet}" if table.sheet else "monthly"
    return ManifestRow(table.path, role, layout, len(frame), frame.index.strftime("%Y-%m"), [note])
