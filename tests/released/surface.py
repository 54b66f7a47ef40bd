"""The names, parameters and defaults of the library and the command line, as plain data."""

import inspect

import pandas as pd
import typer.main
from sklearn.base import BaseEstimator

import epredict
from epredict.cli import app
from tests.support import data


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    named = [
        each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    return {
        "in_order": [each.name for each in named if each.kind != each.KEYWORD_ONLY],
        "required": [each.name for each in named if each.default is each.empty],
        "defaults": {
            each.name: repr(each.default) for each in named if each.default is not each.empty
        },
    }


def members(instance):
    """Methods and fitted attributes, but for those that every scikit-learn estimator has."""
    names = [name for name in dir(instance) if name[0] != "_" and not hasattr(BaseEstimator, name)]
    found = {name: getattr(instance, name) for name in names}
    return {
        name: signature(value) if inspect.isroutine(value) else {} for name, value in found.items()
    }


def library(predictor_files):
    found = {name: signature(getattr(epredict, name)) for name in epredict.__all__}
    chances, amounts = (
        pd.DataFrame(data.probability_rows(60)),
        pd.DataFrame(data.own_model_rows(60)),
    )
    X = chances[["a", "b", "c"]]
    classifier = epredict.ConformalEClassifier("probabilities").fit(X, chances["label"])
    regressor = epredict.ConformalERegressor("predictions")
    regressor.fit(amounts[["prediction"]], amounts["label"])
    found |= {"classifier": members(classifier), "regressor": members(regressor)}
    found["session"] = members(classifier.start_session())
    found["verdicts"] = {"in_order": list(classifier.select(X)._fields)}
    for loaded in map(epredict.load, predictor_files):
        found[f"loaded {'classifier' if hasattr(loaded, 'classes_') else 'regressor'}"] = members(
            loaded
        )
    return found


def command(described):
    def taking(parameter):
        return {
            "default": repr(parameter.default),
            "is_flag": getattr(parameter, "is_flag", False),
            "repeatable": parameter.multiple,
            "choices": dict.fromkeys(getattr(parameter.type, "choices", ()), True),
        }

    arguments = [each for each in described.params if each.param_type_name == "argument"]
    options = [each for each in described.params if each not in arguments]
    return {
        "in_order": [each.name for each in arguments],
        "required": [each.opts[0] for each in described.params if each.required],
        "options": {
            flag: taking(each) for each in options for flag in each.opts + each.secondary_opts
        },
        "commands": {
            name: command(own) for name, own in getattr(described, "commands", {}).items()
        },
    }


def surface(predictor_files):
    return {"library": library(predictor_files), "epredict": command(typer.main.get_command(app))}
