"""The parameters of the simulation study, where they came from, and the head of its facts files."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from dhng.files import StrPath, read_json, write_json
from dhng.model.parameter_file import load_parameters, parameters_from_mapping, read_document
from dhng.model.parameters import Parameters
from dhng.study.cells import Basis, Note
from dhng.study.exhibit import facts


class StudyParameters(NamedTuple):
    """The study's parameters and their basis. They are None if the run has no fit to take them from."""

    parameters: Parameters | None
    basis: Basis


def published_source(path: StrPath | None) -> StudyParameters:
    if not path:
        return StudyParameters(
            None, Basis("missing", "it is about the published values, which are another market's")
        )
    parameters = load_parameters(path)
    note = f"at the published DHNG[Opt] values, with omega = {parameters.omega:g}, which is inferred"
    return StudyParameters(parameters, Basis("model", note))


def estimated_source(label: str, parameters: Parameters | None, data: Basis) -> StudyParameters:
    """Describe the parameters of the run's fit called `label`. Results then rest on that fit's `data`."""
    lead = f"at this run's {label} estimates" if parameters else f"this run has no {label} estimates"
    return StudyParameters(parameters, Basis(data.kind if parameters else "missing", Note(lead, data.note)))


def load_source(path: StrPath) -> StudyParameters:
    """Read the published parameter file, or the head of a facts file."""
    if "basis" not in read_document(path):
        return published_source(path)
    content = read_json(path)
    values = content["parameters"]
    parameters = parameters_from_mapping(values, str(path)) if values else None
    return StudyParameters(parameters, Basis(content["basis"], content["note"]))


def write_facts(path: StrPath, source: StudyParameters, numbers: Mapping[str, Any]) -> None:
    parameters = source.parameters.to_dict() if source.parameters else None
    write_json(path, facts(source.basis, parameters=parameters, **numbers))
