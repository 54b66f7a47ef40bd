"""Commands that run or look after the service."""

import os
from pathlib import Path
from typing import Annotated

import typer

DataDir = Annotated[Path | None, typer.Option(help="Where data is kept. [default: models]")]


def serve(
    host: Annotated[
        str | None, typer.Option(help="The address to bind. [default: 127.0.0.1]")
    ] = None,
    port: Annotated[int | None, typer.Option(help="[default: 8000]")] = None,
    data_dir: DataDir = None,
    workers: Annotated[int | None, typer.Option(help="Server processes. [default: 1]")] = None,
    fit_worker: Annotated[
        bool | None, typer.Option(help="Run a fit worker beside the server. [default: yes]")
    ] = None,
    allow_no_key: Annotated[
        bool | None,
        typer.Option("--allow-no-key", help="Bind beyond loopback although no API key is set."),
    ] = None,
) -> None:
    """Run the service and its console. Each option is also an EPREDICT_* variable."""
    _override(
        host=host,
        port=port,
        data_dir=data_dir,
        workers=workers,
        fit_worker=fit_worker,
        allow_no_key=allow_no_key,
    )
    from epredict.api import server

    server.serve()


def worker(data_dir: DataDir = None) -> None:
    """Take fits from the queue. Run as many as you like, on any machines."""
    _override(data_dir=data_dir)
    from epredict.service.background import set_up_process
    from epredict.settings import Settings

    set_up_process()
    from epredict.service.jobs.worker import run_worker

    run_worker(Settings())


def backup(
    target: Annotated[Path, typer.Argument(help="A new or empty folder.")], data_dir: DataDir = None
) -> None:
    """Copy the data, even while the service runs. To restore, serve the copy with --data-dir."""
    _override(data_dir=data_dir)
    from epredict.settings import Settings
    from epredict.store.backup import back_up

    back_up(Settings(), target)
    typer.echo(f"Backed up to {target}", err=True)


def _override(**options: object) -> None:
    """Options become variables, so that child processes get them too."""
    for name, value in options.items():
        if value is not None:
            os.environ[f"EPREDICT_{name.upper()}"] = str(value)
