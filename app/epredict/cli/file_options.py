"""The arguments and options that the commands on files share."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from epredict.rule_names import SetRuleName

FILE: dict[str, Any] = {"exists": True, "dir_okay": False}

Source = Annotated[
    Path, typer.Argument(help="A predictor file, or with --label a table to fit on.", **FILE)
]
New = Annotated[Path, typer.Argument(help="The new rows.", **FILE)]
Label = Annotated[str | None, typer.Option(help="The column to predict, if SOURCE is a table.")]
IdColumns = Annotated[
    list[str] | None, typer.Option(help="Copy this column to the output. Repeatable.")
]
Explain = Annotated[
    bool, typer.Option("--explain", help="Add each column's effect on the answer, and key words.")
]
Epsilon = Annotated[
    float,
    typer.Option(
        help="The chance of a miss that you accept, on average over all rows. A small set or a "
        "narrow interval carries no promise of its own."
    ),
]
SetRule = Annotated[
    SetRuleName,
    typer.Option(help="How sets are made. With the last two, fix --epsilon before you look."),
]
Task = Annotated[
    Literal["classification", "regression"] | None,
    typer.Option(help="regression if the label is a quantity. [default: classification]"),
]
Method = Annotated[str | None, typer.Option(help="split, cross or full. [default: cross]")]
Learner = Annotated[
    str | None,
    typer.Option(
        help="Such as auto, text, embedding or probabilities. [default: gradient_boosting]"
    ),
]
GroupBy = Annotated[
    list[str] | None,
    typer.Option(
        help="Keep the promise of sets and intervals within each value of this column. That of "
        "select holds only overall. Repeatable."
    ),
]
EntityColumn = Annotated[
    str | None,
    typer.Option(
        help="Rows with the same value here are one patient, customer or document. Promises are "
        "then about new ones, and count each equally, however many rows it has."
    ),
]
TimeColumn = Annotated[
    str | None, typer.Option(help="Hold out the rows that are latest by this column.")
]
InTimeOrder = Annotated[
    bool, typer.Option("--in-time-order", help="Hold out the rows that are last in the file.")
]
Seed = Annotated[
    int | None, typer.Option(help="Fixes the split and the learner's luck. [default: 0]")
]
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
