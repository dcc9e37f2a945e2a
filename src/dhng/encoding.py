"""Telling how a user's text file is encoded."""

import codecs
import re

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Those in which Windows, and Excel for Mac, save text.
_CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 874, 932, 949)),
    *("gb18030", "big5hkscs", "mac_roman"),
)
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][\x40-\xff]{0,200}")
_NOT_ASCII = re.compile(r"[^\0-\x7f]")
_IDEOGRAPH = re.compile("[\u4e00-\u9fff\uf900-\ufaff]")
_SAMPLE_BYTES = 2**18
_CLEAR_LEAD = 3  # a ratio of confidences; on a word or two, wrong guesses were seen to lead by up to 2.8


def wide_encoding(head: bytes) -> str | None:
    """Return UTF-16 or UTF-32, if the file's first bytes show one of them."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for zeros, others, encoding in (
        (head[1::2], head[::2], "utf-16-le"),
        (head[::2], head[1::2], "utf-16-be"),
    ):
        if 2 * zeros.count(0) > len(zeros) and 8 * others.count(0) < len(others):
            return encoding
    for zeros, encoding in ((head[2::4] + head[3::4], "utf-32-le"), (head[::4] + head[1::4], "utf-32-be")):
        if zeros and not any(zeros) and 5 * head.count(0) < 4 * len(head):
            return encoding
    return None


def decode(data: bytes) -> str:
    """Decode a whole file."""
    return decode_with_doubt(data)[0]


def decode_with_doubt(data: bytes) -> tuple[str, str]:
    """Decode a whole file, and say what to tell the user if the encoding is a guess."""
    if wide := wide_encoding(data[:256]):
        return data.decode(wide, "replace"), ""
    try:
        return data.decode("utf-8-sig"), ""
    except UnicodeDecodeError:
        encoding, doubt = code_page(data)
        return data.removeprefix(codecs.BOM_UTF8).decode(encoding, "replace"), doubt


def code_page(data: bytes) -> tuple[str, str]:
    """Return the likeliest encoding of text that is not all UTF-8, and a caution unless it is well ahead."""
    # Only words with such bytes are evidence; a table's numbers would drown them.
    start = max(0, next((match.start() for match in _HIGH_BYTE.finditer(data)), 0) - 20)
    words = list(dict.fromkeys(_WORD.findall(data[start : start + _SAMPLE_BYTES])))[:500]
    encoding, is_clear = _guess(b" ".join(words))
    doubt = (
        f"its text is not all UTF-8 and was read as {encoding}; if that garbles it, save the file as UTF-8"
    )
    return encoding, "" if is_clear else doubt


def _guess(sample: bytes) -> tuple[str, bool]:
    import chardet

    as_utf8 = sample.decode(errors="replace")
    if 4 * as_utf8.count("\ufffd") < len(_NOT_ASCII.findall(as_utf8)):
        return "utf-8", False  # with a few stray bytes
    # Chinese read as Korean is a mix of both scripts, which Korean tables are not.
    as_korean = sample.decode("cp949", "replace")
    is_mixed = 10 * len(_IDEOGRAPH.findall(as_korean)) > len(_NOT_ASCII.findall(as_korean))
    candidates = [name for name in _CODE_PAGES if name != "cp949" or not is_mixed]
    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=candidates)
    names = [codecs.lookup(guess["encoding"] or "cp1252").name for guess in guesses]
    texts = [sample.decode(name, "replace") for name in names]
    rival = max(
        (g["confidence"] for g, text in zip(guesses, texts, strict=True) if text != texts[0]), default=0
    )
    is_western = sample.decode("cp1252", "replace") == texts[0]
    is_clear = guesses[0]["confidence"] > (1 if is_western else _CLEAR_LEAD) * rival
    return "cp1252" if is_western else names[0], is_clear
