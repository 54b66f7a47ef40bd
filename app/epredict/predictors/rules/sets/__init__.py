"""Every rule that a request can name. `bounded` and `adaptive` are forms of `bb`."""

from importlib import import_module
from typing import get_args

from epredict.predictors.rules.sets.rule import SetRule
from epredict.rule_names import SetRuleName

SET_RULES: dict[SetRuleName, type[SetRule]] = {
    name: import_module(f"{__name__}.{name}").RULE for name in get_args(SetRuleName)
}
