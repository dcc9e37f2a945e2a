"""What this run's data can give. A product whose data is absent is not a job, and has no files.

A product's name is the stem of its files, such as table_6. dhng.study.available has the kinds of data.
The days that options cover are known only once the checkpoint `options` has read them, so every question
here is asked through an input function.
"""

from functools import cache

from dhng.study.available import AvailableInputs, read_coverage
from dhng.workflow.survey import survey_folder

with refusing("{}. `dhng check FOLDER --config FILE` lists every problem at once"):
    SURVEY = survey_folder(SETTINGS)
for notice in SURVEY.notices:
    logger.warning(f"dhng: {notice}")


@cache  # the checkpoint raises an exception until its job has finished, and that is not cached
def option_coverage():
    return read_coverage(checkpoints.options.get().output.coverage, SETTINGS.sample.split)


INPUTS = AvailableInputs(SURVEY, SETTINGS, option_coverage)
LEFT_OUT = set()


def require(name):
    """Stop a run that asks for a product that cannot be made. As an input function, it adds no file."""
    if lacking := INPUTS.lacks(name):
        sys.exit(f"dhng: error: {name} cannot be made: it needs {lacking}. docs/data.md says where to get data.")
    return []


def needs(names, *data):
    """Declare what a rule's products need, as its first input. A tuple in `data` is met by any of its names."""
    names = [names] if isinstance(names, str) else names
    INPUTS.declare(names, *data)
    return lambda wildcards: require(names[0])


def available(paths):
    """An input with those of `paths` that can be made."""

    def made(wildcards):
        lacking = {path for path in paths if INPUTS.lacks(Path(path).stem)}
        LEFT_OUT.update(lacking)
        return [path for path in paths if path not in lacking]

    return made


def absent(names):
    """A parameter with the data that each of `names` needs, for those that cannot be made."""
    return lambda wildcards: {name: INPUTS.lacks(name) for name in names if INPUTS.lacks(name)}


def top_names(paths):
    """A parameter with the files and folders that these `paths` put at the top of the run's folder."""
    return lambda wildcards: sorted({Path(path).relative_to(RESULTS).parts[0] for path in available(paths)(wildcards)})


def fit_files(names, priced=False):
    """The inputs from which `open_run` reads those of these fits that can be made.

    The option panel comes too if one is a fit to options, or if the fits are to have it `priced`.
    """
    files = {
        "market": result("data/market.parquet"),
        "market_summary": result("data/market.json"),
        "fits": available([result(f"fits/{name}.json") for name in names]),
        "days": available([result(f"series/{name}_days.parquet") for name in names]),
    }
    if priced or any("_opt_" in name for name in names):
        files["options"] = lambda wildcards: [] if INPUTS.lacks("options") else result("data/options.parquet")
        files["options_summary"] = lambda wildcards: [] if INPUTS.lacks("options") else result("data/options.json")
    if priced:
        files["priced"] = files["options"]
    return files


def remove_left_out():
    """Delete what an earlier run made from data that is now absent, since it would pass for this run's."""
    for path in map(Path, LEFT_OUT):
        if path.is_relative_to(RESULTS) and not path.resolve().is_relative_to(REFERENCE.resolve()):
            path.unlink(missing_ok=True)
            for numbers in (f"frames/{path.stem}.parquet", f"data/{path.stem}.parquet"):
                Path(result(numbers)).unlink(missing_ok=True)
