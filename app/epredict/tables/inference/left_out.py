"""Which columns are not default features."""

import re
from collections.abc import Sequence

import numpy as np

from epredict.arrays import Floats
from epredict.errors import Notice
from epredict.phrases import listed
from epredict.tables.column import Column
from epredict.tables.options import LeftOut

# In fewer rows than this, any column may be all different by chance.
_ENOUGH_ROWS = 20
_NEARLY_ALL = 0.9
_PROSE_WORDS = 5
_PROSE_LENGTH = 60

_ID_NAME = re.compile(
    r"(?i:(?:^|[\W_])(?:id|uuid|guid)$|^id[\W_]"
    r"|^(?:index|idx|key|row|rownames?|no\.?|nr\.?|#|№|unnamed: 0|__index_level_0__)$"
    r"|^(?:row|record|serial|case|account|customer|order|invoice|sample|patient|user|s|sr|sl)"
    r"[\W_]*(?:id|no\.?|nr|num|number|code)$)"
    r"|[a-z](?:Id|ID)$"
)
_REASONS: dict[LeftOut, str] = {
    "id": "they look like ids, with a different value in nearly every row",
    "text": "they hold free text, or text that could not be typed",
    "constant": "they never vary",
}


def is_numeric_id(name: str, numbers: Floats, distinct: int, unnamed: bool, alone: bool) -> bool:
    """Measurements are often all different too, so it takes an id's name or a count of rows."""
    if distinct < max(2, _NEARLY_ALL * len(numbers)):
        return False
    if unnamed or _ID_NAME.search(name):
        present = numbers[~np.isnan(numbers)]
        return bool((present == np.floor(present)).all())
    could_count = len(numbers) >= _ENOUGH_ROWS and not alone and numbers[0] in (0, 1)
    return could_count and bool((np.diff(numbers) == 1).all())


def why_not_categories(
    name: str, sample: list[str], present: int, distinct: int, unnamed: bool
) -> LeftOut | None:
    """Text is a category, however many values it has, so long as they recur."""
    if distinct < 2 or 2 * distinct <= present:
        return None
    words = sum(len(text.split()) for text in sample) / len(sample)
    length = sum(map(len, sample)) / len(sample)
    if words >= _PROSE_WORDS or length >= _PROSE_LENGTH:
        return "text"
    could_be_id = present >= _ENOUGH_ROWS or unnamed or _ID_NAME.search(name)
    if could_be_id and distinct >= _NEARLY_ALL * present:
        return "text" if words > 3 else "id"
    return None


def left_out_warnings(columns: Sequence[Column]) -> list[Notice]:
    warnings = []
    for reason, why in _REASONS.items():
        if names := [column.name for column in columns if column.left_out == reason]:
            detail = (
                f"These columns are left out of the default features, since {why}: "
                f"{listed(names, most=20)}. To use one, name it in `features`."
            )
            warnings.append(Notice(code=f"{reason}_column", detail=detail))
    return warnings
