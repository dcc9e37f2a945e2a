"""The former home of SIMULATED_MARK, until the inventory imports it from dhng.labels."""

from dhng.labels import SIMULATED_MARK

__all__ = ["SIMULATED_MARK"]
