"""What the rules of every stage share."""

import sys

sys.path.insert(0, str(WORKFLOW))

from support.imports import library_modules
from support.settings import check_config

check_config(config, WORKFLOW / "schemas")

DATA = Path(str(config["data"]))
RESULTS = Path(str(config["results"]))


def result(name):
    """A path in the run's folder."""
    return str(RESULTS / name)


def code(script):
    """The library modules that a script imports, directly or not. As inputs, a change to one reruns it."""
    return library_modules(WORKFLOW / "scripts" / script)
