"""Commands that work on files, with no server."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

_FILE: dict[str, Any] = {"exists": True, "dir_okay": False}

Train = Annotated[Path, typer.Argument(help="A labelled table.", **_FILE)]
Label = Annotated[str, typer.Option(help="The column to predict.")]
Epsilon = Annotated[float, typer.Option(help="The chance of a miss that you accept.")]
SetRule = Annotated[
    Literal["bb", "conformal", "conformal_randomized"], typer.Option(help="How sets are made.")
]
Method = Annotated[str | None, typer.Option(help="split, cross or full. [default: cross]")]
Learner = Annotated[
    str | None,
    typer.Option(
        help="gradient_boosting, random_forest, logistic_regression, neural_network, "
        "probabilities, svm or nearest_neighbors. [default: gradient_boosting]"
    ),
]
GroupBy = Annotated[
    list[str] | None,
    typer.Option(help="Hold the guarantee for each value of this column. Repeatable."),
]
Seed = Annotated[int, typer.Option(help="Fixes the split and the learner's luck.")]
Fit = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=VALUE",
        help="Any other field of POST /v1/predictors, such as folds=10. Repeatable.",
    ),
]
Read = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=VALUE", help="Any option of POST /v1/datasets, such as decimal=,. Repeatable."
    ),
]


def predict(
    train: Train,
    new: Annotated[Path, typer.Argument(help="The rows to predict.", **_FILE)],
    label: Label,
    epsilon: Epsilon = 0.05,
    set_rule: SetRule = "bb",
    id_column: Annotated[
        list[str] | None, typer.Option(help="Copy this column to the output. Repeatable.")
    ] = None,
    method: Method = None,
    learner: Learner = None,
    group_by: GroupBy = None,
    seed: Seed = 0,
    fit: Fit = None,
    read: Read = None,
) -> None:
    """Fit on TRAIN, and write e-values and sets for NEW as CSV to standard output."""
    from epredict.cli.job import Job

    job = Job(_spec(label, method, learner, group_by, seed, fit), _pairs(read), epsilon, set_rule)
    sys.stdout.buffer.write(job.predict(train, new, id_column or []))
    sys.stdout.buffer.flush()


def evaluate(
    train: Train,
    label: Label,
    test: Annotated[
        Path | None,
        typer.Argument(help="Labelled rows. Without it, a quarter of TRAIN is held out.", **_FILE),
    ] = None,
    epsilon: Epsilon = 0.05,
    set_rule: SetRule = "bb",
    as_json: Annotated[bool, typer.Option("--json", help="Print the API's full report.")] = False,
    method: Method = None,
    learner: Learner = None,
    group_by: GroupBy = None,
    seed: Seed = 0,
    fit: Fit = None,
    read: Read = None,
) -> None:
    """Fit on TRAIN, and report how the predictor does on rows that it has not seen."""
    from epredict.cli.job import Job
    from epredict.cli.report import print_report

    spec = _spec(label, method, learner, group_by, seed, fit)
    if test is None:
        spec["holdout_fraction"] = spec.get("holdout_fraction") or 0.25
    evaluation = Job(spec, _pairs(read), epsilon, set_rule).evaluate(train, test)
    if as_json:
        typer.echo(json.dumps(evaluation))
    else:
        print_report(evaluation)


def sample(
    name: Annotated[str, typer.Argument(help="wine, breast_cancer, digits or iris.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="A file, or - for standard output. [default: NAME.csv]"
        ),
    ] = None,
) -> None:
    """Write a small labelled CSV to try things on."""
    from epredict.samples import SAMPLES, sample_csv

    content, target = sample_csv(name).encode(), output or Path(f"{name}.csv")
    if str(target) == "-":
        sys.stdout.buffer.write(content)
        return
    if target.is_file() and target.read_bytes() not in (b"", content):
        raise FileExistsError(f"{target} already holds something else. Name another with --output.")
    target.write_bytes(content)
    typer.echo(f"Wrote {target}. Its label column is {SAMPLES[name].label_column}.", err=True)


def _spec(
    label: str,
    method: str | None,
    learner: str | None,
    group_by: list[str] | None,
    seed: int,
    others: list[str] | None,
) -> dict[str, Any]:
    spec = {"label_column": label, "method": method, "learner": learner, "seed": seed}
    return (
        spec | {"group_by": group_by or []} | {name: _value(text) for name, text in _pairs(others)}
    )


def _pairs(options: list[str] | None) -> list[tuple[str, str]]:
    if any("=" not in option for option in options or []):
        raise typer.BadParameter("--fit and --read take NAME=VALUE.")
    return [option.partition("=")[::2] for option in options or []]


def _value(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text
