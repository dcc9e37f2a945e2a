"""Turning a user's bytes into text.

Nothing is guessed: a table has too few words to show its code page, and a wrong guess garbles its labels.
"""

import json

# Text that is not Unicode is read in Windows' Western code page, unless reading.encoding names another.
DEFAULT_CODE_PAGE = "cp1252"


def unicode_form(head: bytes) -> str:
    """Return the form of Unicode that a file's first bytes show: UTF-16, UTF-32 or, by default, UTF-8."""
    return json.detect_encoding(head)


def decode(data: bytes, code_page: str = DEFAULT_CODE_PAGE) -> str:
    """Decode a whole file as Unicode, or in the code page if it is not valid Unicode."""
    try:
        return data.decode(unicode_form(data))
    except UnicodeDecodeError:
        return data.decode(code_page, "replace")
