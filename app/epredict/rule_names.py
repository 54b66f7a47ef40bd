"""The rules that make a set or an interval. Each has a file of its name in `predictors/rules/sets`.

The list stands here so that the command line can offer it without loading the predictors.
"""

from typing import Literal

SetRuleName = Literal["bb", "conformal", "conformal_randomized"]
