"""The command line. Each command imports what it needs itself, so that `--help` is instant."""

import gc
import os
import sys
from typing import Annotated, NoReturn

import typer

from epredict.cli import file_commands, service_commands
from epredict.cli.flag_names import with_flags

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    service_commands.serve,
    file_commands.fit,
    file_commands.predict,
    file_commands.evaluate,
    file_commands.select,
    file_commands.compare,
    file_commands.sample,
    service_commands.worker,
    service_commands.backup,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"epredict {version('epredict')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """An e-value for every label, and sets with a proven error rate on exchangeable rows."""


def main() -> NoReturn:
    # Importing makes many objects and no garbage, so scanning them is a good part of a short run.
    gc.set_threshold(200_000)
    try:
        sys.exit(app(prog_name="epredict", standalone_mode=False))
    except BrokenPipeError:
        # The reader has all it wants, as with `| head`.
        os._exit(0)
    except (typer.Abort, KeyboardInterrupt):
        sys.exit(130)
    except Exception as error:
        message = _explain(error)
        if len(sys.argv) == 1:
            typer.echo(message)
            sys.exit(2)
        typer.echo(f"epredict: {' '.join(message.split())}", err=True)
        sys.exit(getattr(error, "exit_code", 1))


def _explain(error: Exception) -> str:
    from pydantic import ValidationError

    from epredict.errors import EpredictError

    if hasattr(error, "format_message"):
        return str(error.format_message())
    if isinstance(error, ValidationError):
        found = error.errors()[0]
        name = ".".join(map(str, found["loc"]))
        return (
            f"{f'EPREDICT_{name.upper()}' if error.title == 'Settings' else name}: {found['msg']}."
        )
    if isinstance(error, EpredictError):
        return with_flags(error.detail)
    if isinstance(error, OSError):
        return str(error)
    return f"unexpected {type(error).__name__}: {error}"
