"""The keys that tie AGS rows to a sample and a specimen, and the values that they give."""

import re
from collections.abc import Sequence
from dataclasses import replace

from claycalc._files.lab.ags_rows import TEST_NAME, AgsRow
from claycalc._files.lab.contents import listed
from claycalc._labels.numbers import plain

_SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE")
_SPECIMEN_KEYS = ("SAMP_ID", "SPEC_REF", "SPEC_DPTH", TEST_NAME)
KEYS = _SAMPLE_KEYS + _SPECIMEN_KEYS
_REMOULDED = re.compile(r"(?<!not )\b(re-?mou?ld|(re-?)?compacted|reconstit|slurr)", re.IGNORECASE)
_DISTURBED = re.compile(r"disturbed|rem|rec|r|d", re.IGNORECASE)  # as the whole of the condition

Key = tuple[str, ...]


def with_keys_carried_down(rows: list[AgsRow]) -> list[AgsRow]:
    """Workbooks often name the specimen on its first row only."""
    filled: list[AgsRow] = []
    for row in rows:
        if filled and filled[-1].table is row.table:
            above = filled[-1]
            same_sample = sample_key(row) == sample_key(above)
            carried = KEYS if not row.text("LOCA_ID") else (TEST_NAME,) * same_sample
            keys = {key: above.values.get(key) for key in carried if not row.text(key)}
            row = replace(row, values=row.values | {k: v for k, v in keys.items() if v is not None})
        filled.append(row)
    return filled


def key_of(row: AgsRow, heading: str) -> str:
    """A key field without the differences of typing: case, spaces, 08 for 8, 2.0 for 2.00."""
    if heading in ("SAMP_TOP", "SPEC_DPTH"):
        value = row.values.get(heading)
        depth = value if isinstance(value, float) else row.try_number(heading, "m")
        if depth is not None:
            return f"{depth:g}"
    return "".join(plain(row.text(heading)).casefold().split()).rstrip(".").lstrip("0")


def sample_key(row: AgsRow) -> Key:
    """Location, depth, reference and type."""
    return tuple(key_of(row, heading) for heading in _SAMPLE_KEYS)


def specimen_key(row: AgsRow) -> Key:
    """What tells one specimen of a sample from another."""
    return tuple(key_of(row, heading) for heading in _SPECIMEN_KEYS)


def depth_of(row: AgsRow) -> float | None:
    """The specimen's depth, or else that of the top of its sample."""
    return row.try_number("SPEC_DPTH", "m") or row.try_number("SAMP_TOP", "m")


def nearest_first(rows: list[AgsRow], to: AgsRow) -> list[AgsRow]:
    """The rows of the same sample as `to`, by their distance from it.

    Of two at one depth, that with a stated method is first: a chemical laboratory gives none for
    its water content, which is on the wet mass.
    """
    sample_id, depth = key_of(to, "SAMP_ID"), depth_of(to) or 0
    own = [row for row in rows if not sample_id or key_of(row, "SAMP_ID") in ("", sample_id)]

    def rank(row: AgsRow) -> tuple[float, bool]:
        method = any(value for heading, value in row.values.items() if heading.endswith("_METH"))
        return abs((row.try_number("SPEC_DPTH", "m") or depth) - depth), not method

    return sorted(own, key=rank)


def natural_order(row: AgsRow) -> tuple[str, float, Key]:
    """A sort key that puts BH2 before BH10, and then goes by depth."""
    location = re.sub(r"\d+", lambda digits: digits[0].zfill(9), key_of(row, "LOCA_ID"))
    return location, row.try_number("SAMP_TOP", "m") or 0, sample_key(row) + specimen_key(row)


def name_of(row: AgsRow, in_full: bool = False) -> str:
    """Such as "BH1 3.00 m"; in full, with the references of the sample and the specimen."""
    depth = row.try_number("SAMP_TOP", "m")
    parts = [row.text("LOCA_ID"), "" if depth is None else f"{depth:.2f} m", row.text(TEST_NAME)]
    if in_full or not any(parts):
        references = (row.text("SAMP_REF") or row.text("SAMP_ID"), row.text("SPEC_REF"))
        parts.append("/".join(filter(None, references)))
    return " ".join(filter(None, parts)) or "Test"


def is_remoulded(condition: str) -> bool:
    """Whether a specimen's condition, as a laboratory writes it, is other than undisturbed."""
    return bool(_REMOULDED.search(condition) or _DISTURBED.fullmatch(condition.strip()))


def optional(row: AgsRow, heading: str, to: str, warnings: list[str]) -> float | None:
    """A positive value that the test can do without. Files write 0 or a word for "none"."""
    value = row.try_number(heading, to, warnings)
    return value if value is not None and value > 0 else None


def first_value(
    rows: Sequence[AgsRow], heading: str, to: str, warnings: list[str]
) -> tuple[float, AgsRow] | None:
    """The first value under a heading and its row, with a warning if other rows contradict it."""
    found: dict[float, AgsRow] = {}
    for row in rows:
        if re.match(r"-[0.]*[1-9]", text := row.text(heading)):
            warnings.append(f"{row.place(heading)} is negative ({text}), and was left out.")
        if row.surplus <= 0 and (value := optional(row, heading, to, warnings)):
            found.setdefault(value, row)
    if len(found) > 1:
        given = listed([f"{value:g}" for value in found])
        warnings.append(
            f"The sample has several values of {heading} ({given}); {next(iter(found)):g} was used."
        )
    return next(iter(found.items()), None)
