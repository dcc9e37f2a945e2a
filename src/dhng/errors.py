"""The errors and warnings that dhng raises on purpose."""


class InputError(ValueError):
    """A file, setting or argument cannot be used. The message names it, the place and the cause."""


class DataWarning(UserWarning):
    """Input was put right before use. The message says how."""


class ConvergenceWarning(UserWarning):
    """The optimiser stopped short of a maximum of the likelihood."""


class AccuracyWarning(UserWarning):
    """A price lies where the formula or its numerical integration is not reliable."""
