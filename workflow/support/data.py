"""What the data folder holds, and what the console says of it, before any job starts."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient

from dhng.cli.job import describe
from dhng.data.daily.settings import MarketSettings
from dhng.data.inventory import Inventory, fingerprint, take_inventory
from dhng.data.monthly.layouts import predictor_roles
from dhng.data.monthly.predictors import OWN_SERIES, role_of_file_name
from dhng.errors import InputError
from support.folder import refuse_braces

_DEFAULT_FOLDER = Path("data")
_LISTED = 8


def survey(folder: Path, results: Path, config: Mapping[str, Any]) -> Inventory:
    """Only the default folder may be absent."""
    if config["sample"]["start"] > config["sample"]["end"]:
        raise WorkflowError("dhng: error: sample.start is after sample.end")
    if folder == _DEFAULT_FOLDER and not folder.exists() and not folder.is_symlink():
        return Inventory(folder)
    if folder.resolve().is_relative_to((results / "data").resolve()):
        raise WorkflowError(
            f"dhng: error: the run would write into its data folder, {folder}; change results"
        )
    mapping = config.get("reading", {}).get("columns")
    try:
        return take_inventory(
            folder, MarketSettings.from_config(config), mapping, [results, results / "data"]
        )
    except (InputError, OSError) as error:
        raise WorkflowError(f"dhng: error: {describe(error)}") from None


def predictor_files(inventory: Inventory, config: Mapping[str, Any]) -> list[Path]:
    names = (config["predictors"][f"{role}_file"] for role in OWN_SERIES)
    stated = {inventory.folder / name for name in names if name}
    recognised = {
        path
        for path in inventory.other
        if role_of_file_name(path) or any(map(predictor_roles, inventory.tables[path]))
    }
    return sorted(recognised | set(filter(Path.is_file, stated)))


def notices(inventory: Inventory, config: Mapping[str, Any]) -> list[str]:
    folder, lines = inventory.folder, []
    if inventory.market_is_simulated:
        cause = "its market files were simulated by dhng" if inventory.series else "it has no market files"
        lines.append(
            f"The market is SIMULATED: the data folder is {folder}, and {cause}. For the real index, T-bill "
            "rate and VIX, run `dhng download`, and see docs/data.md."
        )
    if inventory.options_are_simulated:
        cause = "only simulated extracts" if inventory.options else "no option extract"
        lines.append(
            f"The options are SIMULATED: {folder} has {cause}. Results on them replicate nothing. "
            "For real ones, add extracts of OptionMetrics or Cboe to that folder; see docs/data.md."
        )
    used = predictor_files(inventory, config)
    unused = [str(path.relative_to(folder)) for path in inventory.other if path not in used]
    if unused:
        more = f" and {len(unused) - _LISTED} more" if len(unused) > _LISTED else ""
        lines.append(f"Not recognised, and so not used, in {folder}: {', '.join(unused[:_LISTED])}{more}.")
    return lines


def raw_inputs(paths: Sequence[Path]) -> Callable[[Any], list[str]]:
    """A user's files as a rule's input. Their times are ignored: `contents` decides whether it reruns."""
    for path in paths:
        refuse_braces(path)
    return lambda wildcards: [ancient(str(path)) for path in paths]


def contents(paths: Sequence[Path], whole: bool = True) -> Callable[[Any], str]:
    """A rule's parameter that changes with these files."""
    try:
        digest = fingerprint(paths, whole)
    except OSError as error:
        raise WorkflowError(f"dhng: error: {describe(error)}") from None
    return lambda wildcards: digest


def literal(value: Any) -> Callable[[Any], Any]:
    """A rule's parameter in whose text braces are not wildcards."""
    return lambda wildcards: value
