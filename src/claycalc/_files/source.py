"""A user's file as bytes or as clean text, within the limits on size."""

import codecs
import locale
import re
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._labels.languages import has_chinese_terms

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNZIPPED_BYTES = 100 * MEGABYTE
MAX_CELLS = 2_000_000

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u200b\ufeff\ufffe\uffff\ud800-\udfff]"
)
_UNDECODED = re.compile(r"[\udc80-\udcff]")
_DECODED = re.compile(r"[^\x00-\x7f\udc80-\udcff]")


class Decoded(NamedTuple):
    """A file's text, with `\\n` line ends, and what was assumed to get it."""

    text: str
    warnings: tuple[str, ...] = ()


def read_bytes(path: Path) -> bytes:
    """The contents of a file that exists, is not empty and is not too large."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be opened ({error.strerror}). Close it in other programs, or copy it."
        ) from None
    if len(content) > MAX_FILE_BYTES:
        raise too_large(path.name, f"{MAX_FILE_BYTES // MEGABYTE} MB")
    if not content:
        raise empty(path.name)
    return content


def too_large(name: str, limit: str) -> InputError:
    """The refusal of a file that is past a limit."""
    return InputError(f"{name} is past the limit of {limit}. Split it, or delete what is unused.")


def empty(name: str) -> InputError:
    """The refusal of a file with nothing in it."""
    return InputError(f"{name} is empty. Save or export it again.")


def clean(text: str) -> str:
    """Text with accents composed, and without the control characters that no workbook may hold."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def decode(content: bytes, name: str) -> Decoded:
    """The text of a file in UTF-8, UTF-16, UTF-32 or a Windows code page."""
    if wide := _wide_encoding(content):
        text, certain = content.decode(wide, errors="replace"), True
    else:
        text, certain = _decode_narrow(content)
    start = text[:4096]
    control_codes = len(re.findall(r"[\x01-\x08\x0e-\x19]", start))
    if start.startswith("%PDF") or control_codes > max(2, len(start) // 50):
        raise InputError(f"{name} is neither text nor a workbook. Save the data as .xlsx or .csv.")
    doubt = (
        f"{name} does not state its encoding and was read as Western European. "
        "If names look wrong, save it as CSV UTF-8."
    )
    text = clean(text.replace("\r\n", "\n").replace("\r", "\n"))
    return Decoded(text, () if certain else (doubt,))


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_narrow(content: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is beyond doubt."""
    try:
        return content.decode("utf-8"), True
    except UnicodeDecodeError:
        mixed = content.decode("utf-8", errors="surrogateescape")
    for chinese in ("gb18030", "cp950"):
        with suppress(UnicodeDecodeError):
            if has_chinese_terms(text := content.decode(chinese)):
                return text, True
    # Excel saves a CSV in the code page of the PC, which is most likely this one's.
    own = locale.getencoding()
    page = own if re.fullmatch(r"cp\d{3,4}", own) else "cp1252"
    if len(_DECODED.findall(mixed)) >= len(_UNDECODED.findall(mixed)):
        text = _UNDECODED.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode(page, "replace"), mixed)
        return text, True
    other_script = page == "cp1252" and re.search(rb"[\x80-\xff]{3}", content)
    return content.decode(page, errors="replace"), not other_script
