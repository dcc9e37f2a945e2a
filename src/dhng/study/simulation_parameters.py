"""The parameters at which Table 1 and Figures 2 to 4 are simulated, and the values that eta starts from."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from dhng.errors import InputError
from dhng.files import StrPath, read_json
from dhng.model.parameter_file import parameters_from_mapping
from dhng.model.parameters import Parameters
from dhng.model.published import published_parameters
from dhng.study.cells import Basis, join_notes
from dhng.study.exhibit import facts

APPROXIMATIONS = ("chng", "auxiliary", "dhng")


class SimulationParameters(NamedTuple):
    """The parameters of the simulation study, and the basis of the results at them."""

    parameters: Parameters
    basis: Basis

    @classmethod
    def published(cls) -> "SimulationParameters":
        parameters = published_parameters("dhng_opt")
        omega = f"{1e6 * parameters.omega:g}×10⁻⁶"  # noqa: RUF001
        note = f"the parameters are the published DHNG[Opt] values, with an inferred ω of {omega}"
        return cls(parameters, Basis("model", note))

    @classmethod
    def estimated(cls, label: str, parameters: Parameters, data: Basis) -> "SimulationParameters":
        """Describe the parameters of the run's fit called `label`. Results then rest on that fit's `data`."""
        note = join_notes(f"the parameters are this run's {label} estimates", data.note)
        return cls(parameters, Basis(data.kind, note))

    @classmethod
    def load(cls, path: StrPath | None) -> "SimulationParameters":
        """Read them from a file of facts. Without a file, they are the published ones."""
        if not path:
            return cls.published()
        content = read_json(path)
        parameters = parameters_from_mapping(content["parameters"], str(path))
        return cls(parameters, Basis(content["basis"], content["note"]))

    def facts(self, **numbers: Any) -> dict[str, Any]:
        return facts(self.basis, parameters=self.parameters.to_dict(), **numbers)


def starting_etas(parameters: Parameters, etas: Mapping[str, float]) -> dict[str, float]:
    """Return the config's simulation.eta, with exp(E[log eta]) between its two values."""
    if not etas["low"] < etas["high"]:
        raise InputError(f"simulation.eta: low ({etas['low']}) must be below high ({etas['high']})")
    return {"low": float(etas["low"]), "mean": math.exp(parameters.zeta), "high": float(etas["high"])}
