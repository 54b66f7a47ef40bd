"""Messages name the API's fields, where a reader of the command line has flags."""

import re

# A field in backquotes, perhaps with a value: `task`, `decimal=,` or `method: split`.
_FIELD = re.compile(r"`([a-z_]+)(?:(?:=|: )([^`]+))?`")
_FOR_THE_LIBRARY = re.compile(r" In the estimator, [^.]*\.|, or in the estimator [^.]*")
_AS_NAMED = (
    "delta",
    "entity_column",
    "epsilon",
    "explain",
    "false_discovery_rate",
    "group_by",
    "in_time_order",
    "learner",
    "method",
    "seed",
    "set_rule",
    "standing",
    "task",
    "time_column",
)
_FLAGS = {name: "--" + name.replace("_", "-") for name in _AS_NAMED} | {
    "candidates": "--candidate",
    "id_columns": "--id-column",
    "label_column": "--label",
    "miss_rates": "--miss-rate",
    "never_labels": "--never-label",
    "rates": "--rate",
    "tolerance": "--absolute-tolerance or --relative-tolerance",
}


def with_flags(message: str) -> str:
    return _FIELD.sub(_flag, _FOR_THE_LIBRARY.sub("", message))


def _flag(field: re.Match[str]) -> str:
    from epredict.predictors import PredictorSpec
    from epredict.tables import ReadRequest

    name, value = field.groups()
    if name in _FLAGS:
        return _FLAGS[name] + (f" {value}" if value not in (None, "true") else "")
    for flag, model in (("--read", ReadRequest), ("--fit", PredictorSpec)):
        if name in model.model_fields:
            return f"{flag} {name}={value or '…'}"
    return field[0]
