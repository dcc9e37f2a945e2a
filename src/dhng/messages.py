"""How commands and workflow jobs talk to their user."""

import sys

ERROR = "error: "


def say(message: str) -> None:
    """Print a line on stderr, marked as dhng's."""
    sys.stderr.write(f"dhng: {message}\n")  # in one piece, as several jobs share the console


def describe(error: Exception) -> str:
    """Word an exception for a user, with the file's name if the system gives one."""
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)
