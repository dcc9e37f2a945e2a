"""What the data folder holds, before any job starts."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dhng.errors import InputError
from dhng.io.inventory import Inventory, fingerprint, take_inventory, walk
from dhng.io.monthly.layouts import predictor_roles
from dhng.io.monthly.predictors import OWN_SERIES, role_of_file_name
from dhng.messages import describe
from dhng.settings.market import MarketProfile, MarketSettings
from support.refusal import Refusal

_DEFAULT_FOLDER = Path("data")


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        raise Refusal(describe(error)) from None


def market_profile(config: Mapping[str, Any]) -> MarketProfile:
    with _refusing():
        return MarketProfile.from_config(config["market"])


def survey(folder: Path, results: Path, config: Mapping[str, Any]) -> Inventory:
    """Only the default folder may be absent, and only the paper's market may be simulated."""
    if folder.resolve().is_relative_to((results / "data").resolve()):
        raise Refusal(f"the run would write into its data folder, {folder}; change results")
    if folder == _DEFAULT_FOLDER and not folder.exists() and not folder.is_symlink():
        inventory = Inventory(folder)
    else:
        skipped = [results, results / "data", *config["holdout"]["files"]]
        with _refusing():
            settings = MarketSettings.from_config(config)
            inventory = take_inventory(folder, settings, config["reading"]["columns"], skipped)
    profile = market_profile(config)
    if not inventory.series and not profile.is_papers:
        raise Refusal(f"{folder} has no files of the {profile.name}; give their folder as data=DIR")
    if not inventory.series and not config["pseudo"]["options"]:
        raise Refusal(
            f"pseudo.options is false, so nothing is simulated, but {folder} has no market "
            "files; `dhng download` fetches them"
        )
    return inventory


def predictor_files(inventory: Inventory, config: Mapping[str, Any]) -> list[Path]:
    names = (config["predictors"][f"{role}_file"] for role in OWN_SERIES)
    stated = {inventory.folder / name for name in names if name}
    recognised = {
        path
        for path in inventory.other
        if role_of_file_name(path) or any(map(predictor_roles, inventory.tables[path]))
    }
    return sorted(recognised | set(filter(Path.is_file, stated)))


def surface_files(inventory: Inventory, config: Mapping[str, Any]) -> list[Path]:
    return inventory.panel_surfaces(config["surface"]["use"], market_profile(config).is_papers)


def options_origin(inventory: Inventory, config: Mapping[str, Any]) -> str:
    """The run's options come from a "surface" or the user's "files", or are "generated", or "none"."""
    if surface_files(inventory, config):
        return "surface"
    if config["surface"]["use"] == "always":
        raise Refusal(
            f"surface.use is always, but {inventory.folder} has no real market with a surface of it"
        )
    if inventory.options:
        return "files"
    can_simulate = market_profile(config).is_papers and inventory.has_vix
    return "generated" if config["pseudo"]["options"] and can_simulate else "none"


def held_out_files(config: Mapping[str, Any]) -> list[Path]:
    files = []
    for path in map(Path, config["holdout"]["files"]):
        if not path.exists():
            raise Refusal(f"holdout.files names {path}, which does not exist")
        with _refusing():
            files += walk(path) if path.is_dir() else [path]
    return files


def contents(paths: Sequence[Path], whole: bool = True) -> Callable[[Any], dict[str, Any]]:
    """A rule's parameter with the `paths` that its script reads, and a `digest` of the files."""
    with _refusing():
        digest = fingerprint(paths, whole)
    return lambda wildcards: {"paths": [str(path) for path in paths], "digest": digest}
