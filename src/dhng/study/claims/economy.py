"""Section 5: the regressions of eta on economic variables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from dhng.study.cells import Basis
from dhng.study.claims.evidence import Evidence, LackingError, share
from dhng.study.claims.verdicts import Finding
from dhng.study.economy.definitions import GUESSED_DEFINITIONS, PREMIUM
from dhng.study.economy.regressors import CONTROLS, CORE, LEADING_CONTROLS

_ALONE = {name: f"({i})" for i, name in enumerate(CORE, 2)}
# The paper does not say what its stars mean. These are Student's 10%, 5% and 1%, for its 384 months.
_STAR_LIMITS = stdtrit(384 - len(CONTROLS) - 2, 1 - np.array([0.1, 0.05, 0.01]) / 2)


def _t(evidence: Evidence, name: str, column: str) -> float:
    return evidence.cell("S5", name, column) / evidence.cell("S5", f"{name}_se", column)


def _is_significant(evidence: Evidence, name: str, column: str) -> bool:
    return bool(abs(_t(evidence, name, column)) >= _STAR_LIMITS[1])


def _present(evidence: Evidence, names: Sequence[str]) -> list[str]:
    """List those of the core variables that the run has. With any absent, the claim is a proxy."""
    evidence.cell("S5", "r2", "(1)")
    found = [name for name in names if evidence.basis_of("S5", name, _ALONE[name]) != "missing"]
    if len(found) < len(names):
        evidence.rests_on(Basis("proxy", f"it has {len(found)} of the {len(names)} variables"))
    return found


def explained(evidence: Evidence, column: str) -> float:
    return 100 * evidence.cell("S5", "r2", column)


def signed_t(evidence: Evidence, name: str) -> float:
    """Return a variable's t statistic, positive where its sign is the published one."""
    return _t(evidence, name, _ALONE[name]) * np.sign(evidence.results.printed["6", name, _ALONE[name]])


def all_core_significant(evidence: Evidence) -> Finding:
    return share(
        [signed_t(evidence, name) >= _STAR_LIMITS[1] for name in _present(evidence, list(CORE))], "variables"
    )


def premium_adds_most(evidence: Evidence) -> Finding:
    others = _present(evidence, [name for name in CORE if name != PREMIUM])
    own = explained(evidence, _ALONE[PREMIUM])
    return share([own > explained(evidence, _ALONE[name]) for name in others], "other variables")


def together(evidence: Evidence, insignificant: Sequence[str]) -> Finding:
    names = _present(evidence, list(CORE))
    return share(
        [_is_significant(evidence, name, "(9)") != (name in insignificant) for name in names], "variables"
    )


def leading_controls(evidence: Evidence) -> Finding:
    sizes = pd.Series({name: abs(_t(evidence, name, "(1)")) for name in CONTROLS})
    return share(sizes.nlargest(len(LEADING_CONTROLS)).index.isin(LEADING_CONTROLS), "controls")


def other_controls(evidence: Evidence) -> Finding:
    others = [name for name in CONTROLS if name not in LEADING_CONTROLS]
    return share([_is_significant(evidence, name, "(1)") for name in others], "controls")


def _stars(t: float) -> int:
    return int((abs(t) >= _STAR_LIMITS).sum())


def same_stars(evidence: Evidence) -> Finding:
    """Compare stars on Table 6's real coefficients, or failing any, on all that the run has."""
    evidence.cell("6", "r2", "(1)")
    stars = evidence.results.stars
    bases = {key: evidence.basis_of("6", *key) for key in stars.index}
    keys = [key for key, basis in bases.items() if basis == "real"]
    keys = keys or [key for key, basis in bases.items() if basis != "missing"]
    return share([_stars(_t(evidence, *key)) == stars[key] for key in keys], "coefficients")


def printed_stars(evidence: Evidence) -> Finding:
    """Check the paper's stars against its coefficients and errors, as far as three decimals fix each t."""
    printed = evidence.results.printed
    agree = []
    for (name, column), stars in evidence.results.stars.items():
        size = abs(printed["S5", name, column])
        error = printed["S5", f"{name}_se", column]
        least, most = (_stars(max(size + half, 0) / (error - half)) for half in (-0.0005, 0.0005))
        agree.append(least <= stars <= most)
    return share(agree, "coefficients")


def _correlations(evidence: Evidence, names: Sequence[str]) -> pd.DataFrame:
    """Read the predictors' correlations, which do not rest on eta."""
    facts = evidence.results.facts["regressions"]
    if not facts["months"]:
        raise LackingError(facts["note"])
    evidence.rests_on(evidence.results.run.basis)
    for name in names:
        if name in facts["missing"]:
            raise LackingError(facts["missing"][name])
        if name in GUESSED_DEFINITIONS:
            evidence.rests_on(Basis("proxy", GUESSED_DEFINITIONS[name]))
    return pd.DataFrame(facts["correlations"], dtype=float)


def correlation(evidence: Evidence, first: str, second: str) -> float:
    return 100 * _correlations(evidence, [first, second]).loc[first, second]


def highest_correlations(evidence: Evidence, pairs: Sequence[Sequence[str]]) -> Finding:
    sizes = _correlations(evidence, list(CORE)).abs()
    highest = sizes.where(np.tri(len(sizes), k=-1, dtype=bool)).stack().nlargest(len(pairs)).index
    return share([set(pair) in map(set, highest) for pair in pairs], "pairs")
