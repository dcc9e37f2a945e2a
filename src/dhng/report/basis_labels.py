"""How an exhibit says that its numbers are simulated, or are proxies for the paper's."""

from collections.abc import Collection, Iterable

from markupsafe import Markup

from dhng.report.formats import sentence

_LETTERS = {"simulated": "s", "proxy": "p"}
_MEANINGS = {
    "simulated": "rest on simulated data, and are no evidence about any market",
    "proxy": "are proxies, since their data differ from the paper's",
}


class BasisLabels:
    """The labels of one table, from the bases of all its numbers.

    Simulated numbers are always labelled. A proxy matters only beside the paper, so without `compare` it gets
    no mark and no warning, and the note alone names it.
    """

    def __init__(self, bases: Iterable[str], compare: bool) -> None:
        self._bases = set(bases)
        self._labelled = [basis for basis in _LETTERS if basis in self._bases]
        if not compare and "proxy" in self._labelled:
            self._labelled.remove("proxy")

    def mark(self, basis: str) -> str:
        """Return a number's raised letter. Where all numbers have one basis, none needs a letter."""
        return _LETTERS[basis] if basis in self._labelled and len(self._bases) > 1 else ""

    @property
    def warning(self) -> str:
        return f"contains {' and '.join(self._labelled)} data" if self._labelled else ""

    @property
    def sentences(self) -> list[str]:
        sentences: list[str] = []
        for basis, meaning in _MEANINGS.items():
            if self._bases == {basis}:
                sentences.append(f"All our numbers here {meaning}.")
            elif letter := self.mark(basis):
                sentences.append(Markup("Numbers marked <sup>{}</sup> {}.").format(letter, meaning))
            elif basis in self._bases:
                sentences.append(f"Some numbers {meaning}.")
        return sentences


def reasons(notes: Iterable[str]) -> Collection[str]:
    """Turn the notes that come with numbers into sentences, each said once."""
    return dict.fromkeys(sentence(reason) for note in notes for reason in note.split("; ") if reason)
