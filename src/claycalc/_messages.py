"""Sentences that keep their quantities, so that a sheet can show them in its own units and labels.

    Message("{} {has|have} no `cv` below {:.2f m}.", Subject("Layer", 0, "Clay"), depth)

In the template:
    {:.2f m}, {z:g kPa}  a number in that SI unit; a pair of numbers reads "2 to 5 m"
    {100 kPa}            a constant
    {:unit}              an SI unit alone
    `cv`, `{}`           an input, by its name in Python; a sheet shows its own label
    {has|have}           the first for one subject, and the second once `once_each` has joined more
    {}                   a `Subject`, a `Measure`, another message, or text that stays as it is

A message is the str of its sentence in SI. `+`, `joined` and `Message` keep its parts. An f-string
or a method of str gives plain text, which stays in SI on every sheet.
"""

import functools
import itertools
import string
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self, cast

_MOST_LISTED = 6


class Gravity(IntEnum):
    """How much a warning matters. Pages give the gravest first."""

    NOTE = 0  # the answer stands
    CAUTION = 1  # it needs the engineer's judgement
    GRAVE = 2  # it is probably wrong, or unsafe


@dataclass(frozen=True)
class Subject:
    """What a message concerns: a layer, a load, a point. The index counts from 0."""

    kind: str
    index: int | None = None
    name: str = ""

    def __str__(self) -> str:
        return _titles([self])


@dataclass(frozen=True)
class Measure:
    """A number in an SI unit, or several that share it. With none, it is the unit alone."""

    value: float | tuple[float, ...]
    unit: str = ""
    style: str = "g"
    link: str = " to "  # before the last of several

    def written(self, number: Callable[[float, str], str] = format, unit: str | None = None) -> str:
        """In words, given the way to write each number and the unit to show."""
        values = self.value if isinstance(self.value, tuple) else (self.value,)
        figures = _listed([_unsigned_zero(number(each, self.style)) for each in values], self.link)
        return f"{figures} {self.unit if unit is None else unit}".strip()

    __str__ = written


@dataclass(frozen=True)
class InputName:
    """An argument or field. It may say whose it is, as in "drains.depth"."""

    name: str

    def __str__(self) -> str:
        return self.name.rpartition(".")[2]


@dataclass(frozen=True)
class _Plural:
    one: str
    several: str

    def __str__(self) -> str:
        return self.one


Piece = str | Subject | Measure | InputName | _Plural


class Message(str):
    """A str that remembers the pieces of which it was made."""

    pieces: tuple[Piece, ...]
    gravity: Gravity

    def __new__(
        cls, template: str, /, *values: object, gravity: Gravity | None = None, **named: object
    ) -> Self:
        """The gravity is by default that of the gravest message within, or else CAUTION."""
        if gravity is None:
            inner = (each for each in (*values, *named.values()) if isinstance(each, Message))
            gravity = max((each.gravity for each in inner), default=Gravity.CAUTION)
        return cls.of(_filled(template, values, named), gravity)

    @classmethod
    def of(cls, pieces: Iterable[Piece], gravity: Gravity = Gravity.CAUTION) -> Self:
        """From pieces that are ready."""
        kept = tuple(pieces)
        message = str.__new__(cls, "".join(map(str, kept)))
        message.pieces, message.gravity = kept, gravity
        return message

    def __add__(self, other: str) -> "Message":
        return Message("{}{}", self, other) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> "Message":
        return Message("{}{}", other, self) if isinstance(other, str) else NotImplemented

    def __reduce__(self) -> tuple[object, ...]:
        return self.of, (self.pieces, self.gravity)


def pieces_of(text: str) -> tuple[Piece, ...]:
    """Plain text is one piece."""
    return text.pieces if isinstance(text, Message) else (text,)


def gravity_of(text: str) -> Gravity:
    """Plain text is a caution."""
    return text.gravity if isinstance(text, Message) else Gravity.CAUTION


def joined(separator: str, texts: Iterable[str]) -> Message:
    """As `separator.join(texts)`, keeping the pieces."""
    listed = list(texts)
    parted = [each for text in listed for each in (separator, text)][1:]
    return Message("{}" * len(parted), *parted)


def lowered(text: str) -> Message:
    """With a small first letter, to stand within a sentence."""
    first, *rest = pieces_of(text)
    first = first[:1].lower() + first[1:] if isinstance(first, str) else first
    return Message.of((first, *rest), gravity_of(text))


def labelled(text: str, label: Callable[[str], str | None]) -> Message:
    """With each input called by its label, where it has one."""
    pieces = (
        label(piece.name) or piece if isinstance(piece, InputName) else piece
        for piece in pieces_of(text)
    )
    return Message.of(pieces, gravity_of(text))


def once_each(texts: Iterable[str]) -> tuple[str, ...]:
    """One message for each cause, the gravest first and otherwise in order.

    Messages have one cause if they differ only in their subject and their numbers.
    """
    causes: dict[object, list[str]] = {}
    for text in dict.fromkeys(texts):
        causes.setdefault(_cause(text), []).append(text)
    merged = (alike[0] if len(alike) == 1 else _merged(alike) for alike in causes.values())
    return tuple(sorted(merged, key=gravity_of, reverse=True))


def _cause(text: str) -> object:
    pieces = pieces_of(text)
    if sum(isinstance(piece, Subject) for piece in pieces) != 1:
        return text
    return tuple(
        piece.kind
        if isinstance(piece, Subject)
        else replace(piece, value=0)
        if isinstance(piece, Measure) and not isinstance(piece.value, tuple)
        else piece
        for piece in pieces
    )


def _merged(alike: Sequence[str]) -> Message:
    pieces: list[Piece] = []
    for same in zip(*map(pieces_of, alike), strict=True):
        first = same[0]
        if isinstance(first, Subject):
            pieces.append(_titles([each for each in same if isinstance(each, Subject)]))
        elif isinstance(first, Measure) and len(set(map(str, same))) > 1:
            measures = (each.value for each in same if isinstance(each, Measure))
            values = tuple(each for each in measures if not isinstance(each, tuple))
            if len(values) > _MOST_LISTED:
                pieces.append(replace(first, value=(min(values), max(values))))
            else:
                pieces.append(replace(first, value=values, link=" and "))
        else:
            pieces.append(first.several if isinstance(first, _Plural) else first)
    return Message.of(pieces, max(map(gravity_of, alike)))


def _titles(subjects: Sequence[Subject]) -> str:
    """Such as "Layers 1 (Clay) and 3". A long list of numbered things leaves out their names."""
    distinct = list(dict.fromkeys(subjects))
    short = len(distinct) <= _MOST_LISTED
    names = [
        each.name
        if each.index is None
        else f"{each.index + 1}" + (f" ({each.name})" if each.name and short else "")
        for each in distinct
    ]
    if len(names) > 4 * _MOST_LISTED:
        names[_MOST_LISTED:] = [f"{len(names) - _MOST_LISTED} others"]
    kind = distinct[0].kind
    plural = "s" if kind and len(names) > 1 else ""
    return f"{kind}{plural} {_listed(names, ' and ')}".strip()


def _unsigned_zero(figures: str) -> str:
    return figures.removeprefix("-") if not figures.strip("-0.%") else figures


def _listed(words: Sequence[str], link: str) -> str:
    return link.join(filter(None, (", ".join(words[:-1]), *words[-1:])))


@functools.lru_cache(maxsize=2048)
def _parsed(template: str) -> tuple[tuple[str, str | None, str | None, str | None], ...]:
    return tuple(string.Formatter().parse(template))


def _filled(template: str, values: Sequence[object], named: dict[str, object]) -> Iterator[Piece]:
    positions, is_name = itertools.count(), False
    for text, key, style, _ in _parsed(template):
        for at, words in enumerate(text.split("`")):
            is_name ^= at > 0
            if words:
                yield InputName(words) if is_name else words
        if key is None:
            continue
        if "|" in key:
            yield _Plural(*key.split("|"))
            continue
        if " " in key:
            number, unit = key.split()
            yield Measure(float(number), unit)
            continue
        value = named[key] if key.isidentifier() else values[int(key or next(positions))]
        yield from [InputName(str(value))] if is_name else _as_pieces(value, style or "")


def _as_pieces(value: object, style: str) -> tuple[Piece, ...]:
    if style == "unit":
        return (Measure((), str(value)),)
    if isinstance(value, Subject | Measure | InputName):
        return (value,)
    if not style:
        return pieces_of(value if isinstance(value, str) else str(value))
    figures, _, unit = style.partition(" ")
    if isinstance(value, tuple | list):
        return (Measure(tuple(value), unit, figures),)
    return (Measure(cast(float, value), unit, figures),)
