"""What the rules of every stage share."""

import os
import re
import shlex
import subprocess
import sys

from dhng.documents import load_document
from dhng.settings.config import checked_config
from dhng.settings.estimation import law_file
from dhng.settings.section import plain
from dhng.workflow.digests import fingerprint, source_digest
from dhng.workflow.guards import logging_warnings, refusing

with refusing("bad config (see config/README.md): {}"), logging_warnings(logger):
    if str(DEFAULTS) in workflow.configfiles:  # or else this is a module, and the files are its parent's
        for path in workflow.configfiles:
            load_document(path)  # Snakemake's own loader keeps the last of two equal keys
    SETTINGS = checked_config(config)
# Defaults, order and types are made the same however the config came, so its spelling reruns nothing.
config = plain(SETTINGS)
DEFAULT_CONFIG = plain(checked_config({}))

DATA = Path(SETTINGS.data)
RESULTS = Path(SETTINGS.results)
PROFILE = SETTINGS.market
# Which market it is, without how its files are read, which only the rules that read them depend on.
PROFILE_SETTINGS = {
    key: config["market"][key] for key in ("name", "calendar", "series", "vix_name", "rate_name", "settlement")
}
PUBLISHED = str(PROJECT / "config" / "published.csv")
REFERENCE = PROJECT / "results" / "reference"
VARIABLE = re.compile(r"[{}]|<\w+>")  # Snakemake takes these in a path for wildcards and pathvars

if VARIABLE.search(str(RESULTS)):
    sys.exit(f"dhng: error: results cannot be {RESULTS}: Snakemake takes braces and <...> for variables")
if RESULTS.resolve().is_relative_to(REFERENCE.resolve()):
    sys.exit(f"dhng: error: results cannot be {RESULTS}; `make reference` writes the reference")
logger.info(f"dhng: The results folder is {RESULTS}", extra={"results": RESULTS})

# Snakemake puts the interpreter's path unquoted into each job's command.
if os.path.exists(sys.executable):
    sys.executable = subprocess.list2cmdline([sys.executable]) if os.name == "nt" else shlex.quote(sys.executable)


def of_paper(path):
    """A file of the paper's values as a rule's input. Another market has none."""
    return path if PROFILE.is_papers else []


def result(name):
    """A path in the run's folder. Snakemake compares paths as text, and spells them with slashes."""
    return (RESULTS / name).as_posix()


def frame_and_facts(name, suffix="csv"):
    """The two files of an analysis: its table of numbers, and the facts that the report quotes."""
    return [result(f"frames/{name}.{suffix}"), result(f"facts/{name}.json")]


def in_reference(*names):
    """Those of the committed reference's files that exist."""
    return [path for name in names if (path := REFERENCE / name).exists()]


def code(script, *modules):
    """A parameter that changes with the code of a script, and of every module of dhng that it imports."""
    return lambda wildcards: source_digest(WORKFLOW / "scripts" / script, *modules)


def drawing_code(figures):
    """The parameter `code` for one of the `figures`, which leaves out the code of the others."""

    def digest(wildcards):
        drawing, _ = figures[wildcards.figure]
        return code("draw.py", f"dhng.report.figures.{drawing}")(wildcards)

    return digest


def literal(value):
    """A parameter in whose text braces are not wildcards."""
    return lambda wildcards: value


def raw_inputs(paths):
    """A user's files as inputs, as far as Snakemake can name them. `contents` decides on reruns, not times."""
    return [ancient(local(path.as_posix())) for path in paths if not VARIABLE.search(str(path))]


def contents(paths, whole=True):
    """A parameter with the `paths` that a script reads, and a `digest` of the files."""
    with refusing():
        return literal({"paths": [str(path) for path in paths], "digest": fingerprint(paths, whole)})


def sample(*keys):
    """Some of the sample's dates. A rule is given only those that it uses, so no other reruns it."""
    return {key: config["sample"][key] for key in keys}


def parameter_files(name):
    """The file that a setting of parameters names, in a list. A published set, such as dhng_opt, has none."""
    return [Path(name)] if Path(name).is_file() else []


# Every rule that estimates has this parameter, which changes with the file of a user's own law of errors.
LAW_FILE = law_file(SETTINGS.estimation.errors)
LAW = contents([LAW_FILE] if LAW_FILE else [])
