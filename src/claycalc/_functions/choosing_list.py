"""The function `list`, alone in a module because it hides the builtin."""

import difflib
from collections.abc import Sequence
from typing import TYPE_CHECKING

from claycalc._catalogue import Entry, Kind, Quantity, Topic, entries, procedure, sources
from claycalc._catalogue.describe import gist
from claycalc._errors import UnreadableError
from claycalc._functions.choosing_help import signature
from claycalc._functions.results import table, table_of

if TYPE_CHECKING:
    import pandas as pd

TOPICS = {topic.name.lower(): topic for topic in Topic}
_TOPIC = Quantity(
    "topic",
    "topic",
    "",
    "A topic such as cc or icl, or a word to look for",
    "swell",
    kind=Kind.TEXT,
)


@procedure(
    Topic.CHOOSING,
    table_of("A row for each function: name, arguments, topic and summary"),
    sources.CLAYCALC,
    quantities={"topic": _TOPIC},
    notes=f"The topics are {', '.join(TOPICS)}.",
)
def list(topic: str | None = None) -> "pd.DataFrame":
    """The functions of a topic, or all of them."""
    rows = [(each.name, signature(each), each.topic.value, gist(each)) for each in listed(topic)]
    return table(("name", "arguments", "topic", "summary"), rows)


def listed(topic: str | None) -> Sequence[Entry]:
    """The entries of a topic; failing that, those whose name, topic or summary holds the text."""
    sought = (topic or "").strip().casefold()
    for key, each in TOPICS.items():
        if sought in (key, key.replace("_", " "), key.replace("_", "-"), each.value.casefold()):
            return [entry for entry in entries() if entry.topic is each]
    found = [
        entry
        for entry in entries()
        if sought in f"{entry.name} {entry.topic.value} {entry.summary}".casefold()
    ]
    if not found:
        near = difflib.get_close_matches(sought, TOPICS, n=1)
        advice = f"Did you mean {near[0]}?" if near else f"The topics are {', '.join(TOPICS)}."
        raise UnreadableError(f"No topic or function matches {topic!r}. {advice}")
    return found
