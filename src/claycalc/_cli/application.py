"""All the commands as one Typer application, and its failures as single lines."""

import importlib
import pkgutil
from collections.abc import Sequence
from importlib.metadata import entry_points
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from claycalc._cli.console import say
from claycalc._errors import InputError
from claycalc._log import record


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        """Typer's help would put <bool> after a flag, as though it took a value."""
        parameters = super().get_params(ctx)
        for each in parameters:
            if getattr(each, "is_flag", False):
                each.metavar = ""
        return parameters


def _options(version: Annotated[bool, typer.Option("--version")] = False) -> None:
    """`main` answers this before any command is loaded."""


def application(wanted: str = "") -> typer.Typer:
    """The COMMANDS of every module here, and those that the other packages register.

    Loading stops at the `wanted` command, and starts with the module of its name.
    """
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        callback=_options,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    modules = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)])]
    for module in sorted(modules, key=lambda name: name != wanted.replace("-", "_")):
        commands = getattr(importlib.import_module(f"{__package__}.{module}"), "COMMANDS", {})
        for name, command in commands.items():
            app.command(name, cls=_Command)(command)
        if wanted in commands:
            return app
    for point in entry_points(group="claycalc.commands"):
        app.command(point.name, cls=_Command)(point.load())
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its status."""
    try:
        status = application(arguments[0])(arguments, "claycalc", standalone_mode=False)
    except InputError as error:
        say(f"Error: {error}", error=True)
        return 1
    except (typer.Abort, BrokenPipeError):
        return 1
    except typer.TyperException as error:
        say(f"Error: {error.format_message()} See claycalc --help.", error=True)
        return 2
    except Exception:
        say(f"Error: {record(f'claycalc {arguments[0]}')}", error=True)
        return 1
    return status if isinstance(status, int) else 0
