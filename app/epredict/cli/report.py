"""An evaluation or a comparison, as text."""

from collections.abc import Iterable, Mapping
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_COLUMNS = {
    "accuracy": "accuracy",
    "coverage": "coverage",
    "mean_set_size": "set size",
    "empty_share": "empty",
    "mean_width": "mean width",
    "median_width": "median width",
    "unbounded_share": "unbounded",
    "mean_absolute_error": "mean error",
    "mean_e_value": "mean e",
    "observed_log": "observed log",
    "prior_log": "prior log",
}
# These are in the label's own units, and so may be of any size.
_IN_UNITS = ("mean_width", "median_width", "mean_absolute_error")


def print_report(evaluation: Mapping[str, Any]) -> None:
    keys = [key for key in _COLUMNS if key in evaluation]
    table = _table(map(_COLUMNS.__getitem__, keys))
    _add_row(table, "all rows", evaluation["row_count"], evaluation, keys)
    for prefix, parts in (
        ("label ", evaluation.get("labels", [])),
        ("group ", evaluation["groups"]),
    ):
        table.add_section()
        for part in parts:
            _add_row(table, prefix + part["name"], part["count"], part, keys)
    console = _console()
    answers = "Sets" if "set_sizes" in evaluation else "Intervals"
    console.print(
        f"{answers} by the rule {evaluation['set_rule']}, at epsilon {evaluation['epsilon']:g}"
    )
    if entities := evaluation.get("entity_count"):
        console.print(f"Each of the {entities:,} entities has the same weight")
    console.print(table)
    console.print(evaluation["guarantee"], soft_wrap=True)
    if leading := [own for own in evaluation.get("importance", [])[:5] if own["share"] >= 0.005]:
        shares = ", ".join(f"{own['column']!r} {own['share']:.0%}" for own in leading)
        console.print(f"The most important columns: {shares}", soft_wrap=True)
    if decisions := evaluation.get("decisions"):
        console.print("\nWhat select would settle alone, and the share of that which is wrong")
        console.print(_decisions_table(decisions))
        console.print(decisions["guarantee"], soft_wrap=True)


def print_comparison(comparison: Mapping[str, Any]) -> None:
    keys = ["candidate", "other", "difference", "low", "high"]
    table, console = _table(keys, has_rows=False), _console()
    for name, figures in comparison["differences"].items():
        table.add_row(_COLUMNS.get(name, name), *(_shown(figures[key], name) for key in keys))
    console.print(f"On {comparison['row_count']:,} rows, with a 95% interval for each difference")
    console.print(table)
    console.print(
        f"{comparison['verdict'].replace('_', ' ').capitalize()}. {comparison['detail']}",
        soft_wrap=True,
    )


def _console() -> Console:
    console = Console(highlight=False, markup=False)
    console.width = console.width if console.is_terminal else 160
    return console


def _decisions_table(decisions: Mapping[str, Any]) -> Table:
    keys = ["accepted", "wrong", *["missed"] * bool(decisions["by_true_label"])]
    table = _table(keys)
    _add_row(table, "all cases", decisions["count"], decisions, keys)
    for prefix, key in (("proposed as ", "by_proposal"), ("truly ", "by_true_label")):
        table.add_section()
        for name, part in decisions[key].items():
            _add_row(table, prefix + name, part["count"], part, keys)
    return table


def _table(headings: Iterable[str], has_rows: bool = True) -> Table:
    table = Table("", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in (*["rows"] * has_rows, *headings):
        table.add_column(heading, justify="right")
    return table


def _add_row(
    table: Table, name: str, count: int, figures: Mapping[str, Any], keys: list[str]
) -> None:
    values = (_shown(figures.get(key), key) for key in keys)
    printable = "".join(character if character.isprintable() else " " for character in name)
    table.add_row(Text(printable), f"{count:,}", *values)


def _shown(value: float | None, key: str) -> str:
    if value is None:
        return "-"
    if key in _IN_UNITS and 1e4 <= value < 1e9:
        return f"{value:,.0f}"
    return f"{value:.4g}" if key in _IN_UNITS or value >= 1e6 else f"{value:.3f}"
