"""Commands that work on files, with no server."""

import json
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from epredict.cli import policy_options as flags
from epredict.cli.file_options import (
    FILE,
    EntityColumn,
    Epsilon,
    Explain,
    Fit,
    GroupBy,
    IdColumns,
    InTimeOrder,
    Label,
    Learner,
    Method,
    New,
    Read,
    Seed,
    SetRule,
    Source,
    Task,
    TimeColumn,
)
from epredict.errors import InvalidInput

if TYPE_CHECKING:
    from epredict.cli.job import Job

_FITTING = (
    "label_column",
    "task",
    "method",
    "learner",
    "group_by",
    "entity_column",
    "time_column",
    "in_time_order",
    "seed",
)


def fit(
    context: typer.Context,
    train: Annotated[Path, typer.Argument(help="A labelled table.", **FILE)],
    label: Annotated[str, typer.Option(help="The column to predict.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The predictor file to write.", dir_okay=False)
    ],
    task: Task = None,
    method: Method = None,
    learner: Learner = None,
    group_by: GroupBy = None,
    entity_column: EntityColumn = None,
    time_column: TimeColumn = None,
    in_time_order: InTimeOrder = False,
    seed: Seed = None,
    fit: Fit = None,
    read: Read = None,
) -> None:
    """Fit on TRAIN, and save the predictor as one file."""
    from epredict.cli.job import warn
    from epredict.cli.report import print_report
    from epredict.cli.saving import check_output, save

    check_output(output)
    file, predictor = _job(train, _spec(context), read).fitted()
    said = save(file, predictor, output)
    if file.evaluation:
        print_report(file.evaluation)
        warn([notice for notice in file.evaluation["warnings"] if notice not in said])


def predict(
    context: typer.Context,
    source: Source,
    new: New,
    label: Label = None,
    epsilon: Epsilon = 0.05,
    set_rule: SetRule = "bb",
    candidate: Annotated[
        list[float] | None,
        typer.Option(help="For regression: give the e-value of this value. Repeatable."),
    ] = None,
    id_column: IdColumns = None,
    explain: Explain = False,
    task: Task = None,
    method: Method = None,
    learner: Learner = None,
    group_by: GroupBy = None,
    entity_column: EntityColumn = None,
    time_column: TimeColumn = None,
    in_time_order: InTimeOrder = False,
    seed: Seed = None,
    fit: Fit = None,
    read: Read = None,
) -> None:
    """Write e-values and sets, or intervals, for NEW, as CSV on standard output.

    The promise assumes that new rows are exchangeable with the training rows, and bring no new
    label. The learner gaussian assumes its linear model instead.
    """
    job = _job(source, _spec(context), read, epsilon, set_rule, candidate or ())
    _write(job.predict(new, id_column or [], explain))


def select(
    context: typer.Context,
    source: Source,
    new: New,
    label: Label = None,
    false_discovery_rate: flags.FalseDiscoveryRate = 0.05,
    standing: flags.Standing = False,
    delta: flags.Delta = 0.1,
    never_label: flags.NeverLabel = None,
    rate: flags.Rate = None,
    miss_rate: flags.MissRate = None,
    absolute_tolerance: flags.AbsoluteTolerance = None,
    relative_tolerance: flags.RelativeTolerance = None,
    id_column: IdColumns = None,
    explain: Explain = False,
    task: Task = None,
    method: Method = None,
    learner: Learner = None,
    group_by: GroupBy = None,
    entity_column: EntityColumn = None,
    time_column: TimeColumn = None,
    in_time_order: InTimeOrder = False,
    seed: Seed = None,
    fit: Fit = None,
    read: Read = None,
) -> None:
    """Say which rows of NEW may be settled without review, as CSV on standard output.

    The promise assumes that new rows are exchangeable with the training rows, and bring no new
    label.
    """
    policy = flags.policy_of(context)
    _write(_job(source, _spec(context), read).select(new, id_column or [], policy, explain))


def evaluate(
    context: typer.Context,
    source: Source,
    test: Annotated[
        Path | None,
        typer.Argument(help="Labelled rows. Without it, a quarter of SOURCE is held out.", **FILE),
    ] = None,
    label: Label = None,
    epsilon: Epsilon = 0.05,
    set_rule: SetRule = "bb",
    as_json: Annotated[bool, typer.Option("--json", help="Print the API's full report.")] = False,
    false_discovery_rate: flags.FalseDiscoveryRate = 0.05,
    standing: flags.Standing = False,
    delta: flags.Delta = 0.1,
    never_label: flags.NeverLabel = None,
    rate: flags.Rate = None,
    miss_rate: flags.MissRate = None,
    absolute_tolerance: flags.AbsoluteTolerance = None,
    relative_tolerance: flags.RelativeTolerance = None,
    task: Task = None,
    method: Method = None,
    learner: Learner = None,
    group_by: GroupBy = None,
    entity_column: EntityColumn = None,
    time_column: TimeColumn = None,
    in_time_order: InTimeOrder = False,
    seed: Seed = None,
    fit: Fit = None,
    read: Read = None,
) -> None:
    """Report how a predictor does on rows that it has not seen.

    With any of select's options, it also reports what that policy would settle and get wrong.
    """
    from epredict.cli.report import print_report

    spec, policy = _spec(context), flags.policy_of(context) if flags.has_policy(context) else None
    if test is None and label is not None:
        spec["holdout_fraction"] = spec.get("holdout_fraction") or 0.25
        # Nothing is served here, so only the fit that the report is of is needed.
        spec["learn_from_holdout"] = False
    job = _job(source, spec, read, epsilon, set_rule)
    if test is None and label is None:
        raise typer.BadParameter("Name a file of labelled rows after the predictor file.")
    evaluation = job.evaluate(test, policy)
    if as_json:
        typer.echo(json.dumps(evaluation))
    else:
        print_report(evaluation)


def compare(
    context: typer.Context,
    candidate: Annotated[Path, typer.Argument(help="A predictor file.", **FILE)],
    other: Annotated[Path, typer.Argument(help="The predictor file to beat.", **FILE)],
    test: Annotated[Path, typer.Argument(help="Labelled rows that neither has seen.", **FILE)],
    epsilon: Epsilon = 0.05,
    set_rule: SetRule = "bb",
    as_json: Annotated[bool, typer.Option("--json", help="Print the API's reply.")] = False,
    false_discovery_rate: flags.FalseDiscoveryRate = 0.05,
    standing: flags.Standing = False,
    delta: flags.Delta = 0.1,
    never_label: flags.NeverLabel = None,
    rate: flags.Rate = None,
    miss_rate: flags.MissRate = None,
    absolute_tolerance: flags.AbsoluteTolerance = None,
    relative_tolerance: flags.RelativeTolerance = None,
    read: Read = None,
) -> None:
    """Say whether CANDIDATE is better than OTHER.

    With any of select's options, it goes by what each settles under that policy.
    """
    from epredict.cli.job import Job
    from epredict.cli.report import print_comparison
    from epredict.predictors import SetOptions

    flags.check_level("--epsilon", epsilon)
    policy, options = (
        flags.policy_of(context) if flags.has_policy(context) else None,
        SetOptions(epsilon, set_rule),
    )
    ours, theirs = (Job(path, None, _pairs(read), options) for path in (candidate, other))
    comparison = ours.compare(theirs, test, policy)
    if as_json:
        typer.echo(json.dumps(comparison))
    else:
        print_comparison(comparison)


def sample(
    name: Annotated[
        str, typer.Argument(help="wine, breast_cancer, digits, iris, diabetes or claims.")
    ],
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
    own = SAMPLES[name]
    hint = ", a number: use --task regression" if own.task == "regression" else ""
    typer.echo(f"Wrote {target}. Its label column is {own.label_column}{hint}.", err=True)


def _job(
    source: Path,
    spec: dict[str, Any],
    read: list[str] | None,
    epsilon: float = 0.05,
    rule: SetRule = "bb",
    candidates: Sequence[float] = (),
) -> "Job":
    from epredict.cli.job import Job
    from epredict.predictors import SetOptions, is_predictor_file

    flags.check_level("--epsilon", epsilon)
    if not all(map(math.isfinite, candidates)):
        raise InvalidInput("invalid_option", "--candidate must be a finite number.")
    is_saved = is_predictor_file(source)
    if is_saved and spec:
        raise typer.BadParameter(
            f"{source} is fitted already, so it takes no --label or other option for fitting."
        )
    if not is_saved and "label_column" not in spec:
        raise typer.BadParameter(f"{source} is not a predictor file. To fit on it, give --label.")
    return Job(
        source, spec or None, _pairs(read), SetOptions(epsilon, rule, candidates=tuple(candidates))
    )


def _write(content: bytes) -> None:
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()


def _spec(context: typer.Context) -> dict[str, Any]:
    """The command's options for fitting: only those that were given."""
    options = context.params | {"label_column": context.params["label"]}
    options["group_by"] = list(options["group_by"] or ()) or None
    options["in_time_order"] = options["in_time_order"] or None
    given = {name: options[name] for name in _FITTING if options.get(name) is not None}
    return given | {name: _value(text) for name, text in _pairs(options["fit"])}


def _pairs(options: list[str] | None) -> list[tuple[str, str]]:
    if any("=" not in option for option in options or []):
        raise typer.BadParameter("--fit and --read take NAME=VALUE.")
    return [option.partition("=")[::2] for option in options or []]


def _value(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text
