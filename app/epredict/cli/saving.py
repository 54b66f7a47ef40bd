"""Writing a predictor file, without ever losing another file."""

import os
from pathlib import Path

from epredict.cli.job import say, warn
from epredict.errors import InvalidInput, Notice
from epredict.predictors import (
    Predictor,
    PredictorFile,
    SetOptions,
    is_predictor_file,
    training_values,
)


def check_output(path: Path) -> None:
    """Before the fit. An earlier predictor file may be replaced, but nothing else."""
    if path.exists() and (
        not path.is_file() or (path.stat().st_size and not is_predictor_file(path))
    ):
        raise InvalidInput(
            "output_exists", f"{path} already holds something else. Name another --output."
        )
    if not os.access(path.parent, os.W_OK):
        raise InvalidInput(
            "cannot_write", f"The folder {path.parent} is absent, or cannot be written to."
        )


def save(file: PredictorFile, predictor: Predictor, path: Path) -> list[Notice]:
    """Returns the warnings that it printed."""
    notices = predictor.power_warnings.overall(SetOptions().set_rule)
    warn(notices)
    content = file.model_copy(update={"warnings": file.warnings + notices}).to_bytes()
    partial = path.with_name(f"{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as output:
            output.write(content)
            output.flush()
            os.fsync(output.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    say(f"Wrote {path}. Of the training data, it holds:")
    for line in training_values(file.plan, file.keeps_truths):
        say(f"  {line}")
    return notices
