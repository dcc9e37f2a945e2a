"""Comparing a run with the committed reference, and replacing the reference."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from dhng.errors import InputError
from dhng.files import StrPath, atomic, read_json
from dhng.report.diff import NUMBER_FILES, Change, Number, changes, read_run
from dhng.report.further import HELD_OUT

# What the reference keeps of the public run besides its numbers, and all that it keeps of another market's.
_PUBLIC_REPORT = ("report.pdf", "data/manifest.csv", "figures/figure_overview.png")
_OTHER_MARKET = (
    "scorecard.csv",
    "estimates.csv",
    "further.csv",
    "facts/rivals_options.json",
    "data/manifest.csv",
)


def reference_folder(run: StrPath, reference: StrPath, market: str | None) -> Path:
    """Find the reference that a run belongs to. `market` names the shipped config of another market."""
    if market:
        return Path(reference, market)
    series = read_json(Path(run, "data", "market.json"))
    if not series.get("is_papers", True):
        raise InputError(f"{run}: only the markets in config/markets have a reference")
    if series["basis"] == "simulated":
        return Path(reference, "no_data")
    options = Path(run, "data", "options.json")
    if not options.exists() or "surface" not in read_json(options):
        raise InputError(
            f"{run}: this run does not take its options from the public surface, so it has no reference. "
            "Use `dhng diff` to compare it with an earlier run of your own"
        )
    return Path(reference)


def agrees_with_reference(run: StrPath, reference: StrPath) -> bool:
    """Tell whether a run has all the numbers of the public reference, each within its tolerance."""
    if not all(Path(reference, name).is_file() for name in NUMBER_FILES):
        return False
    return not _beyond_tolerance(read_run(run), read_run(reference))


def check(run: StrPath, reference: StrPath, market: str | None = None) -> str:
    """Raise an InputError that names every number that left the reference, or else say what was compared."""
    folder = reference_folder(run, reference, market)
    found = read_run(run)
    expected = read_run(folder)
    remark = ""
    if _held_out(expected) and not _held_out(found):
        for name in _held_out(expected):
            del expected[name]
        remark = "; it has no held-out options, so those were not checked"
    if moved := _beyond_tolerance(found, expected):
        heading = f"{run}: {len(moved)} of its numbers left the reference in {folder}:"
        advice = "If the change is meant, run `make reference DATA=...` and commit the result."
        raise InputError("\n  ".join([heading, *map(str, moved), advice]))
    return f"all {len(expected):,} numbers of {run} agree with {folder}{remark}"


def update_numbers(run: StrPath, reference: StrPath, market: str | None = None) -> str:
    """Replace the numbers of the reference that the run belongs to."""
    folder = reference_folder(run, reference, market)
    if folder == Path(reference) and not _held_out(read_run(run)):
        raise InputError("the public reference needs held-out options; name them with HOLDOUT=...")
    if market:
        return _copy(run, _OTHER_MARKET, folder)
    return _copy(run, NUMBER_FILES, folder)


def update_report(run: StrPath, reference: StrPath) -> str:
    """Replace the committed report. The numbers come first, as only a run that agrees gets the narrative."""
    if not agrees_with_reference(run, reference):
        raise InputError(
            f"{run} does not agree with the numbers in {reference}; `make reference` renews both"
        )
    return _copy(run, _PUBLIC_REPORT, Path(reference))


def _beyond_tolerance(found: dict[str, Number], expected: dict[str, Number]) -> list[Change]:
    return [change for change in changes(found, expected) if change.is_beyond_tolerance]


def _held_out(numbers: dict[str, Number]) -> list[str]:
    return [name for name in numbers if name.partition("/")[0] in HELD_OUT]


def _copy(run: StrPath, names: Iterable[str], folder: Path) -> str:
    sources = [Path(run, name) for name in names]
    if absent := [str(source) for source in sources if not source.exists()]:
        raise InputError(f"the reference needs {', '.join(absent)}")
    for source in sources:
        with atomic(folder / source.name) as partial:
            shutil.copyfile(source, partial)
    return f"replaced {len(sources)} files in {folder}"
