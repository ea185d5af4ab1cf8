"""From bytes to text, however an editor or a spreadsheet saved it."""

import codecs
import re
from itertools import islice

from fishind_app.errors import InputError

# What can be detected, by Python's name. The first four are for the Latin alphabet.
CODE_PAGES = {
    "cp1252": "Windows-1252 (Western European)",
    "cp1250": "Windows-1250 (Central European)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp1257": "Windows-1257 (Baltic)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1255": "Windows-1255 (Hebrew)",
    "cp1256": "Windows-1256 (Arabic)",
    "cp874": "Windows-874 (Thai)",
    "cp932": "Windows-932 (Japanese)",
    "gb18030": "GB 18030 (simplified Chinese)",
    "cp950": "Windows-950 (traditional Chinese)",
    "cp949": "Windows-949 (Korean)",
}
ENCODINGS = {
    "utf-8": "UTF-8",
    **CODE_PAGES,
    "cp1258": "Windows-1258 (Vietnamese)",
    "cp850": "MS-DOS 850",
    "mac-roman": "Macintosh",
}

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_ACCENTED_PHRASE = re.compile(rb"[A-Za-z ]{0,12}[\x80-\xff][^,;\t\r\n\"]{0,60}")
# Even Polish has no more than four accented letters in a row.
_WORD_IN_ANOTHER_SCRIPT = re.compile(rb"[@-~\x80-\xff]*?[\x80-\xff]{5}[ @-~\x80-\xff]*")
_APOSTROPHE_OR_DASH = re.compile(rb"[\x91-\x97]")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_SURE_OF_SCRIPT = 0.05


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text with Unix line ends, and the encoding's name if it had to be assumed."""
    assumed = None
    encoding = _marked(content) or encoding
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeError as error:
        if encoding:
            byte = getattr(error, "start", 0)
            raise InputError(f"{name} is not valid {encoding}, at byte {byte:,}.") from None
        text, assumed = _guessed(content)
    except LookupError:
        raise InputError(f'"{encoding}" is not a text encoding. Try one such as cp1252.') from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), assumed


def _marked(content: bytes) -> str | None:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 5 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guessed(content: bytes) -> tuple[str, str]:
    import chardet  # slow to load, and seldom needed

    phrases = dict.fromkeys(m.group() for m in islice(_ACCENTED_PHRASE.finditer(content), 5000))
    if content.startswith(codecs.BOM_UTF8) or _is_partly_utf8(list(phrases)):
        text = content.decode("utf-8", "surrogateescape")
        mended = _ESCAPED_BYTE.sub(
            lambda byte: bytes([ord(byte.group()) & 0xFF]).decode("cp1252", "replace"), text
        )
        return mended, "a mix of UTF-8 and Windows-1252"

    # Digits, plain words and punctuation say nothing of the code page, and would drown what does.
    words = _WORD_IN_ANOTHER_SCRIPT.findall(b"\n".join(phrases))
    telling = [phrase for phrase in phrases if not _APOSTROPHE_OR_DASH.sub(b"", phrase).isascii()]
    sample, pages = b"\n".join(words or telling or phrases), list(CODE_PAGES)
    found = chardet.detect(sample, include_encodings=pages)
    is_unsure = found["confidence"] < _SURE_OF_SCRIPT and not re.search(rb"[\x80-\xff]{4}", sample)
    if is_unsure or not re.search(rb"[\x80-\xff].?[\x80-\xff]", sample):  # lone accents are Latin
        found = chardet.detect(sample, include_encodings=pages[:4])
    page = codecs.lookup(found["encoding"] or "cp1252").name
    return content.decode(page, "replace"), CODE_PAGES.get(page, page)


def _is_partly_utf8(phrases: list[bytes]) -> bool:
    """As after an edit on another computer. Other encodings are seldom valid UTF-8 by chance."""
    letters = b" ".join(phrases).decode("utf-8", "surrogateescape")
    stray = len(_ESCAPED_BYTE.findall(letters))
    valid = sum(not letter.isascii() for letter in letters) - stray
    return valid >= stray or bool(re.search("[a-z][À-ÿ][a-z]", letters))
