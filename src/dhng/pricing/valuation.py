"""What the price integrals give, and the estimate of a price's error that follows from them."""

from typing import Any, NamedTuple

# Prices are differences of numbers near 1, so below this, per unit of forward, they are rounding error.
NOISE = 2e-14
# The least time value, per unit of the larger of forward and strike, that is not rounding error.
LEAST_VALUE = 10 * NOISE
# Two computations agree when their out-of-the-money prices do, to this share. Log implied volatility moves
# by no more than log price, and the finer computation is far closer to the limit than to the coarser one.
_AGREEMENT = 5e-6
# An average over several paths costs more, and its own error is larger than this.
_AGREEMENT_OVER_PATHS = 1e-4
# The error in log implied volatility that we allow for when the highest level gives the whole price.
_BEYOND_LEVELS = 0.02


class Valuation(NamedTuple):
    """An out-of-the-money price per unit of forward, its parts and its derivatives: numbers or arrays.

    With t half the trace, the MGF along a path is multiplied by 1 + t, and for the accurate price by
    1 + t + t^2 / 2. The derivatives are NaN unless they were asked for.
    """

    value: Any
    linear_part: Any  # what t adds to the price
    squared_part: Any  # what t^2 / 2 adds, or would add to the paper's formula
    highest_part: Any  # what the highest of the accurate price's levels gives
    per_log_eta: Any
    per_log_h: Any
    delta: Any  # of the call, in the forward
    gamma: Any  # the forward times the call's curvature in it

    def estimated_error(self, per_log_vol: Any) -> Any:
        """Estimate the error in log implied volatility, given the price's derivative in that.

        The terms that the expansion leaves out are of fourth order in eta's shocks, and so are the squared
        part and the square of the linear part. Against exact prices, the error is about twice their sum.
        A strike whose price comes almost wholly from the highest level needs higher levels still.
        """
        expansion = 2 * abs((self.linear_part / per_log_vol) ** 2 + self.squared_part / per_log_vol)
        return expansion + _BEYOND_LEVELS * (self.highest_part / self.value) ** 8


# Many options' valuations are kept as an array, with a row for each field.
FIELDS = len(Valuation._fields)
VALUE, LINEAR_PART, SQUARED_PART, HIGHEST_PART, PER_LOG_ETA, PER_LOG_H, DELTA, GAMMA = range(FIELDS)


def agree(coarse: Any, fine: Any, paths: int) -> Any:
    """Return True where two computations of a price over so many paths agree, for numbers or arrays."""
    share = _AGREEMENT if paths == 1 else _AGREEMENT_OVER_PATHS
    return abs(fine - coarse) <= share * abs(fine) + NOISE
