"""The survey of the data folder. Making it means reading the files, so it is kept until one changes."""

import warnings
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dhng.io.walk import walk
from dhng.settings.config import Config
from dhng.study.available import Survey
from dhng.workflow.digests import module_digest
from dhng.workflow.memory import remembered

# The sections of the config that cannot change what a folder is taken to hold.
_IRRELEVANT = ("estimation", "summary", "simulation", "figures", "report", "recovery")


def survey_folder(config: Config) -> Survey:
    """Say what a run's data folder holds, or refuse it."""
    settings = {name: section for name, section in vars(config).items() if name not in _IRRELEVANT}
    stamps = [_stamp(path) for path in _files(config)]
    state = ascii([settings, stamps, module_digest("dhng.study.run_inputs")])
    return Survey(**remembered(f"survey for {config.results}", state.encode(), lambda: _survey(config)))


def _survey(config: Config) -> dict[str, Any]:
    from dhng.study.run_inputs import plan_inputs  # slow to import

    with warnings.catch_warnings(record=True) as caught:
        survey = plan_inputs(config).survey()
    survey.notices.extend(f"warning: {warning.message}" for warning in caught)
    return asdict(survey)


def _files(config: Config) -> list[Path]:
    """List the files that a survey may read. The settings can name some outside the folder."""
    folder = Path(config.data)
    named = [
        *config.market.files.values(),
        *config.regressions.extra.values(),
        config.predictors.survey_uncertainty_file,
        config.predictors.economic_uncertainty_file,
    ]
    files = [folder / name for name in named if name]
    for path in (folder, *map(Path, config.holdout.files)):
        if path.is_dir():
            files += walk(path, config.market.ignore if path == folder else (), skip=[config.results])
        else:
            files.append(path)
    return files


def _stamp(path: Path) -> tuple[object, ...]:
    if not path.exists():
        return (str(path), path.is_symlink())
    status = path.stat()
    return (str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns)
