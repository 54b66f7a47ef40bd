"""The options that make a policy, which `select`, `evaluate` and `compare` share."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from epredict.errors import InvalidInput

if TYPE_CHECKING:
    from epredict.predictors import Policy

_NAMES = (
    "false_discovery_rate",
    "standing",
    "delta",
    "never_label",
    "rate",
    "miss_rate",
    "absolute_tolerance",
    "relative_tolerance",
)

FalseDiscoveryRate = Annotated[
    float,
    typer.Option(
        help="The most that the share of wrong labels among this run's accepted rows may average, "
        "where accepting nothing counts as none wrong. It does not hold for several runs pooled."
    ),
]
Standing = Annotated[
    bool,
    typer.Option(
        "--standing",
        help="Use thresholds, however rows are batched. For independent rows, the rate then limits "
        "the chance that an accepted row is wrong, but for a risk of --delta. Fix both before you "
        "look.",
    ),
]
Delta = Annotated[
    float, typer.Option(help="With --standing: the chance that a threshold is too lax.")
]
NeverLabel = Annotated[
    list[str] | None, typer.Option(help="Accept no row as this label. Repeatable.")
]
Rate = Annotated[
    list[str] | None,
    typer.Option(
        metavar="LABEL=RATE",
        help="In place of --false-discovery-rate and --never-label: accept only these labels, each "
        "at its own rate. Repeatable.",
    ),
]
MissRate = Annotated[
    list[str] | None,
    typer.Option(
        metavar="LABEL=RATE",
        help="With --standing: the most that may be accepted as another label, of the rows that "
        "truly have this one. Repeatable.",
    ),
]
AbsoluteTolerance = Annotated[
    float | None, typer.Option(help="For regression: a value this close to the truth is right.")
]
RelativeTolerance = Annotated[
    float | None,
    typer.Option(help="For regression: a value within this share of the truth is right, as 0.15."),
]


def check_level(option: str, level: float) -> None:
    if not 0 < level < 1:
        raise InvalidInput("invalid_option", f"{option} must be between 0 and 1.")


def has_policy(context: typer.Context) -> bool:
    return any(_was_given(context, name) for name in _NAMES)


def policy_of(context: typer.Context) -> "Policy":
    from epredict.predictors import PolicySpec

    options = context.params
    check_level("--false-discovery-rate", options["false_discovery_rate"])
    check_level("--delta", options["delta"])
    # Checked above, since these may be smaller here than the service allows.
    plain = {name: options[name] for name in _NAMES[:3] if _was_given(context, name)}
    fields: dict[str, Any] = {}
    fields["never_labels"] = list(options["never_label"] or ())
    fields["rates"] = _by_label("--rate", options["rate"])
    fields["miss_rates"] = _by_label("--miss-rate", options["miss_rate"])
    tolerance = {kind: options[f"{kind}_tolerance"] for kind in ("absolute", "relative")}
    fields["tolerance"] = {kind: own for kind, own in tolerance.items() if own is not None} or None
    return PolicySpec(**fields).model_copy(update=plain).policy()


def _was_given(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return source is not None and source.name != "DEFAULT"


def _by_label(option: str, pairs: list[str] | None) -> dict[str, float] | None:
    rates: dict[str, float] = {}
    # From the right, since a label such as <=50K may hold the sign.
    for label, _, rate in (pair.rpartition("=") for pair in pairs or ()):
        if label in rates:
            raise typer.BadParameter(f"{option} names {label} more than once.")
        try:
            rates[label] = float(rate if label else "")
        except ValueError:
            raise typer.BadParameter(f"{option} takes LABEL=RATE, as in yes=0.02.") from None
        check_level(option, rates[label])
    return rates or None
