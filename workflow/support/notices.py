"""What the console says of a run's data before any job starts."""

from collections.abc import Iterator, Mapping
from typing import Any

from dhng.io.inventory import Inventory
from support.data import market_profile, options_origin, predictor_files, surface_files

_LISTED = 8


def notices(inventory: Inventory, config: Mapping[str, Any]) -> Iterator[str]:
    folder, profile = inventory.folder, market_profile(config)
    if inventory.market_is_simulated:
        cause = "its market files were simulated by dhng" if inventory.series else "it has no market files"
        yield (
            f"The market is SIMULATED: the data folder is {folder}, and {cause}. For real results, run "
            "`make real`, or `dhng download` and then this command again."
        )
    else:
        yield f"The market is REAL: the {profile.name}, from {folder}."
    if not inventory.has_vix and "vix" in profile.series:
        yield f"There is no {profile.vix_name} in {folder}, so the fits to it are left out."
    origin, surfaces = options_origin(inventory, config), surface_files(inventory, config)
    if origin == "none":
        yield f"There are no options in {folder} and none are simulated, so the fits to options are left out."
    elif origin == "surface":
        yield (
            f"The options are a PROXY: they are taken from the volatility surface in {surfaces[0]}, which "
            "has no quote noise or volumes. Results on them are not graded."
        )
    elif inventory.options_are_simulated:
        cause = "only simulated extracts" if origin == "files" else "no option extract"
        yield (
            f"The options are SIMULATED: {folder} has {cause}. Results on them replicate nothing. "
            "docs/data.md says where to get real ones."
        )
    else:
        yield f"The options are REAL, from {folder}."
    if others := [path.relative_to(folder) for path in inventory.surfaces if path not in surfaces]:
        yield f"No fit uses the volatility surface {others[0]}; see surface.use and holdout.files."
    used = predictor_files(inventory, config)
    unused = [str(path.relative_to(folder)) for path in inventory.other if path not in used]
    if unused:
        more = f" and {len(unused) - _LISTED} more" if len(unused) > _LISTED else ""
        yield f"Not recognised, and so not used, in {folder}: {', '.join(unused[:_LISTED])}{more}."
