"""Which encoding a file is in: what it marks, else UTF-8, else the likeliest legacy code page."""

import codecs
import re
import unicodedata

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5", "koi8_r", "cp866"]
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,40}[\x80-\xff][@-~\x80-\xff]{0,40}")
_SAMPLE_BYTES = 200_000
# Punctuation that is usual within a word, before one, and after one.
_WITHIN_WORDS = "’–—°ºª€\xa0"
_BEFORE_WORDS = "‘“„«•£¿¡©"
_AFTER_WORDS = "”»…™®²"


def guess_encoding(data: bytes) -> tuple[str, str]:
    """The encoding, and a notice where it is only a guess."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, ""
    head = data[:2000]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding, ""
    if data.isascii():
        return "ascii", ""
    try:
        data.decode()
        return "utf-8", ""
    except UnicodeDecodeError as error:
        first = max(0, error.start - 40)
    # UTF-8 with a stray byte is damaged, and any code page would garble all the rest.
    sample = data[:first][-_SAMPLE_BYTES:] + data[first : first + _SAMPLE_BYTES]
    foreign = re.findall(r"[^\x00-\x7f]", sample.decode(errors="replace"))
    if 2 * foreign.count("\ufffd") <= len(foreign):
        return "utf-8", ""
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(data, first, first + _SAMPLE_BYTES)))[:500]
    encoding = _code_page(words)
    example = words[0].decode(encoding, errors="replace")
    return encoding, (
        f"The file is not UTF-8, and was read as {encoding}, which gives {example!r}. "
        "If names look wrong, save it as UTF-8 or give the encoding."
    )


def _code_page(words: list[bytes]) -> str:
    """Latin scripts have an accent here and there, too few for statistics; other scripts come in runs."""
    if sum(bool(re.search(rb"[\x80-\xff]{3}", word)) for word in words) * 2 > len(words):
        from charset_normalizer import from_bytes

        if match := from_bytes(b" ".join(words), cp_isolation=_OTHER_PAGES).best():
            return match.encoding
    return min(_LATIN_PAGES, key=lambda page: sum(_oddities(word.decode(page, errors="replace")) for word in words))


def _oddities(word: str) -> int:
    """Counts what a wrong code page produces: signs among letters, and capitals inside words."""
    odd = 100 * word.count("\ufffd")
    has_letters = any(character.isalpha() for character in word)
    for at, character in enumerate(word):
        if not character.isascii():
            is_letter = unicodedata.category(character) in ("Lu", "Ll")
            opens_word = character in _BEFORE_WORDS and not word[:at][-1:].isalpha()
            ends_word = character in _AFTER_WORDS and not word[at + 1 : at + 2].isalpha()
            odd += has_letters and not (is_letter or opens_word or ends_word or character in _WITHIN_WORDS)
            odd += is_letter and bool(re.match("[A-Z][a-z]", word[at + 1 :]))
            odd += character.isupper() and at > 0 and not word.isupper()
    return odd
