"""What the product promises to keep, and the record of it: python -m scripts.public_surface

The record only grows: this refuses to write it if anything in it would be broken.
"""

import contextlib
import inspect
import io
import json
import re
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

from claycalc._catalogue import Entry, Kind
from claycalc._cli import main as run_command
from claycalc._cli.application import application
from claycalc._forms.form import Form
from claycalc._ground.distortion import Distortion
from claycalc._ground.estimates import Estimate
from claycalc._ground.limits import Limit
from claycalc._ground.sublayers import Sublayers
from claycalc._jobs.registry import jobs
from claycalc._public import PUBLIC
from claycalc._surface import entries

RECORD = Path(__file__).resolve().parents[1] / "tests/project/public_surface.json"
_RESULTS: tuple[Any, ...] = (
    *(public for name, public in PUBLIC.items() if name.endswith(("Result", "Results"))),
    *(PUBLIC[name] for name in ("DesignSettlement", "LabFile", "SettlementBand", "SettlementFit")),
    *(PUBLIC[name] for name in ("BearingScreen", "GroundModel", "SettlementInPlan")),
    Distortion,
    Limit,
    Estimate,
    Sublayers,
)
# What the package's own modules use of a result, and the manual does not offer
_NOT_PROMISED = {
    "LabFile": "unique_name warn",
    "DesignSettlement": "at before_building built case final lacking net_remaining once_heaved "
    "given parts timed unlike_final_primary",
    "SettlementInPlan": "at buildings case case_at compared lines own_warnings solved_in_time "
    "time_matters",
    "BearingScreen": "case counts_gain profiles stages worst",
    "SchemeResult": "warnings_with",
}
# By name: `ordered` may gain optional items at its end, and `named` optional items anywhere.
Surface = dict[str, dict[str, list[str]]]


def surface() -> Surface:
    """Functions and their tables, classes, commands, JSON and the templates' inputs, as now."""
    catalogue = {entry.name: entry for entry in entries()}
    found: Surface = {}
    for name, public in PUBLIC.items():
        found[name] = _entry(catalogue[name]) if name in catalogue else _python(public)
    found |= {result.__name__: _attributes(result) for result in _RESULTS}
    for entry in entries():
        if entry.returns.kind is Kind.TABLE:
            found[f"{entry.name} columns"] = _columns(entry)
    found["claycalc oedometer --json"] = {"named": sorted({*_keys(_oedometer_json())})}
    commands: Any = typer.main.get_command(application())
    for name, command in commands.commands.items():
        found[f"claycalc {name}"] = _command(command.params)
    for kind, job in jobs().items():
        found[f"template {kind}"] = {"named": [*_inputs(job.form)]}
    return dict(sorted(found.items()))


def broken(promised: Surface, now: Surface) -> Iterator[str]:
    """Each way in which something written against `promised` would stop working."""
    for name, parts in promised.items():
        if name not in now:
            yield f"{name} is gone"
            continue
        before, after = parts.get("ordered", []), now[name].get("ordered", [])
        # What was required may become optional.
        given = [
            new if "=" in old else new.partition("=")[0]
            for old, new in zip(before, after, strict=False)
        ]
        if given != before:
            yield f"{name} no longer starts with {before}"
        kept, named = parts.get("named", []), now[name].get("named", [])
        yield from (f"{name} has lost {item}" for item in kept if item not in named)
        added = [*after[len(before) :], *(item for item in named if item not in kept)]
        yield from (f"{name} now requires {item}" for item in added if "=" not in item)


def _item(name: str, required: bool, default: object) -> str:
    """An item that may be left out has an equals sign."""
    if required:
        return name
    default = getattr(default, "__name__", default)
    return f"{name}={'' if default is None or default != default else default}"


def _entry(entry: Entry) -> dict[str, list[str]]:
    return {
        "ordered": [
            _item(f"{each.name} [{each.quantity.unit}]", each.required, each.default)
            for each in entry.parameters
        ],
        "named": [
            f"returns [{entry.returns.unit}]",
            *(
                f"{each.name}: {option}="
                for each in entry.parameters
                for option in each.quantity.options
            ),
        ],
    }


def _inputs(form: Form) -> Iterator[str]:
    """By key: the released workbooks hold the labels, and what a blank option means.

    What a later format added is absent from older workbooks, and so counts as optional.
    """
    for sheet in form.sheets:
        for block in sheet.blocks:
            for field in block.fields:
                quantity, table = field.quantity, getattr(block, "key", "settings")
                name = f"{table}.{field.key} [{quantity.unit}]"
                required = field.required and max(sheet.since, block.since, field.since) == 1
                yield _item(name, required, None if quantity.options else field.default)
                spellings = (*quantity.options, *(also for also, _ in quantity.synonyms))
                yield from (f"{name}: {option}=" for option in spellings)


def _columns(entry: Entry) -> dict[str, list[str]]:
    """In order, since a spilled table is read by position."""
    with warnings.catch_warnings(action="ignore"):
        table = entry.function(**entry.example)
    return {"ordered": [f"{column}=" for column in table.columns]}


def _oedometer_json() -> Any:
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        run_command(["oedometer", str(RECORD.with_name("format-1") / "oedometer.xlsx"), "--json"])
    return json.loads(printed.getvalue())


def _keys(data: Any, path: str = "") -> Iterator[str]:
    if isinstance(data, list):
        for item in data:
            yield from _keys(item, path)
    elif isinstance(data, dict):
        for key, item in data.items():
            yield f"{path}.{key}="
            yield from _keys(item, f"{path}.{key}")


def _python(public: Any) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {"ordered": [], "named": []}
    for each in inspect.signature(public).parameters.values():
        part = "named" if each.kind is each.KEYWORD_ONLY else "ordered"
        found[part].append(_item(each.name, each.default is each.empty, each.default))
    return found


def _attributes(result: type) -> dict[str, list[str]]:
    """A result is read and never made by a caller, so its constructor is no promise."""
    assigned = re.findall(r"self\.(\w+)", inspect.getsource(result))
    names = {*dir(result), *inspect.get_annotations(result), *assigned}
    names -= {*_NOT_PROMISED.get(result.__name__, "").split()}
    inherited = set(dir(tuple)) if issubclass(result, tuple) else set()
    return {"named": [f".{name}=" for name in sorted(names - inherited) if name[0] != "_"]}


def _command(parameters: Any) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {"ordered": [], "named": []}
    for each in parameters:
        part = "ordered" if each.param_type_name == "argument" else "named"
        found[part] += [_item(flag, each.required, each.default) for flag in each.opts]
    return found


def main() -> None:
    """Add what is new to the record."""
    now = surface()
    if RECORD.exists() and (faults := list(broken(json.loads(RECORD.read_text("utf-8")), now))):
        sys.exit("\n".join(faults))
    lines = (
        f" {json.dumps(name)}: {json.dumps(parts, ensure_ascii=False)}"
        for name, parts in now.items()
    )
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
