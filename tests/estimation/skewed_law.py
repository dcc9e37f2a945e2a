"""A user's own law of the pricing errors, in a file of its own."""

from math import lgamma, log, pi
from typing import ClassVar

import numpy as np

import dhng


class SkewedStudent(dhng.ErrorLaw):
    """Student's t, stretched by `skew` to the right of zero and shrunk by it to the left."""

    # Each parameter has a starting value, a lower bound and an upper bound.
    parameters: ClassVar = {"nu": (10, 2, 200), "skew": (1, 0.2, 5)}

    def log_density(self, u):
        nu = self.nu
        x = np.where(u > 0, u / self.skew, u * self.skew)
        student = lgamma((nu + 1) / 2) - lgamma(nu / 2) - log(nu * pi) / 2
        return log(2 / (self.skew + 1 / self.skew)) + student - (nu + 1) / 2 * np.log1p(x**2 / nu)
