"""An evaluation as text."""

from collections.abc import Mapping
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from epredict.predictors import Evaluation

_COLUMNS = {
    "accuracy": "accuracy",
    "coverage": "coverage",
    "mean_set_size": "set size",
    "empty_share": "empty",
    "mean_e_value": "mean e",
    "observed_log": "observed log",
    "prior_log": "prior log",
}


def print_report(evaluation: Evaluation) -> None:
    table = Table("", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("rows", *_COLUMNS.values()):
        table.add_column(heading, justify="right")
    _add_row(table, "all rows", evaluation["row_count"], evaluation)
    for prefix, parts in (("label ", evaluation["labels"]), ("group ", evaluation["groups"])):
        table.add_section()
        for part in parts:
            _add_row(table, prefix + part["name"], part["count"], part)
    console = Console(highlight=False, markup=False)
    console.width = console.width if console.is_terminal else 160
    console.print(
        f"Sets by the rule {evaluation['set_rule']}, at epsilon {evaluation['epsilon']:g}"
    )
    if entities := evaluation.get("entity_count"):
        console.print(f"Each of the {entities:,} entities has the same weight")
    console.print(table)
    console.print(evaluation["guarantee"], soft_wrap=True)


def _add_row(table: Table, name: str, count: int, figures: Mapping[str, Any]) -> None:
    values = ("-" if figures[key] is None else f"{figures[key]:.3f}" for key in _COLUMNS)
    printable = "".join(character if character.isprintable() else " " for character in name)
    table.add_row(Text(printable), f"{count:,}", *values)
