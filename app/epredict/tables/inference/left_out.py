"""Which columns are not default features."""

import re
from collections.abc import Sequence

import numpy as np

from epredict.arrays import Floats
from epredict.errors import Notice
from epredict.message_format import listed
from epredict.tables.column import Column
from epredict.tables.names import name_words, placeholder
from epredict.tables.options import LeftOut
from epredict.tables.parsing.numbers import means_missing

# In fewer rows than this, any column may be all different by chance.
_ENOUGH_ROWS = 20
_NEARLY_ALL = 0.9
_PROSE_WORDS = 5
_PROSE_LENGTH = 60
# Text with so many values, most of them seen once or twice, names things more than it sorts them.
_MANY_NAMES = 40
# Ages or years may rise row by row too, but seldom from so low or for so long.
_LATEST_START, _LONG_RUN = 10, 200
_USUAL_GAP = 3

# About one word, in scripts without spaces: Chinese and Japanese; Thai, Lao, Burmese and Khmer.
_UNSPACED_WORD = re.compile(
    r"[\u3040-\u30ff\u3400-\u9fff]{2}|[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]{5}"
)
_PERSON_NAME = re.compile(r"(?:sur|fore|(?:first|last|full|given|family|maiden) ?)name")
_ID_NAME = re.compile(
    r"(?i:(?:^|[\W_])(?:id|uuid|guid)$|^id[\W_]"
    r"|^(?:index|idx|key|row|row[\W_]?names?|no\.?|nr\.?|#|№|unnamed: 0|__index_level_0__)$"
    r"|^(?:row|record|serial|case|account|customer|order|invoice|sample|patient|user|s|sr|sl)"
    r"[\W_]*(?:id|no\.?|nr|num|number|code)$)"
    r"|[a-z](?:Id|ID)$"
)
_PHONE_NAME = re.compile(
    r"(?:(?:.+ )?(?:(?:t[eé]l[eé]|cell|home|work|mobile)?phone|fax)|tel|tel[eé]fon[eo]?|mobile"
    r"|msisdn|whats ?app)(?: ?(?:no|nr|num|number|nummer|[0-9]))?"
    r"|(?:.+ )?(?:mobile|cell|contact) ?(?:no|nr|num|number)"
)
_WITH_COUNTRY_CODE = re.compile(r"\s*\+[0-9]{10,15}\s*")
_REASONS: dict[LeftOut, str] = {
    "id": "they look like ids, row numbers or names",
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
    return len(numbers) >= _ENOUGH_ROWS and not alone and _counts_rows(numbers, distinct)


def are_phone_numbers(name: str, numbers: Floats, sample: list[str]) -> bool:
    """For whole numbers. It takes a phone's name and seven digits, or a + before each."""
    if _PHONE_NAME.fullmatch(name_words(name)):
        return bool((numbers >= 1e6).sum() > (numbers < 1e6).sum())
    present = [text for text in sample if not means_missing(text)]
    return bool(present) and all(map(_WITH_COUNTRY_CODE.fullmatch, present))


def is_named_like_an_id(name: str) -> bool:
    return bool(_ID_NAME.search(name)) or name == placeholder(0)


def _counts_rows(numbers: Floats, distinct: int) -> bool:
    """Row numbers, which are left with gaps when rows are dropped."""
    if distinct < len(numbers) or not (numbers == np.floor(numbers)).all():
        return False
    steps = np.diff(numbers)
    could_be_measured = len(numbers) < _LONG_RUN and not 0 <= numbers[0] <= _LATEST_START
    return bool(not could_be_measured and (steps > 0).all() and np.median(steps) <= _USUAL_GAP)


def why_not_categories(
    name: str, sample: list[str], present: int, distinct: int, unnamed: bool
) -> LeftOut | None:
    """Text is a category, however many values it has, so long as they recur."""
    if distinct >= _ENOUGH_ROWS and _PERSON_NAME.fullmatch(name_words(name)):
        return "id"
    if distinct < 2 or 2 * distinct <= present:
        return None
    if is_prose(sample):
        return "text"
    could_be_id = present >= _ENOUGH_ROWS or unnamed or _ID_NAME.search(name)
    if distinct >= _MANY_NAMES or (could_be_id and distinct >= _NEARLY_ALL * present):
        return "text" if _mean_words(sample) > 3 else "id"
    return None


def is_prose(sample: list[str]) -> bool:
    return _mean_words(sample) >= _PROSE_WORDS or sum(map(len, sample)) >= _PROSE_LENGTH * len(
        sample
    )


def _mean_words(sample: list[str]) -> float:
    return len(_UNSPACED_WORD.sub(" w ", " ".join(sample)).split()) / len(sample)


def left_out_warnings(columns: Sequence[Column]) -> list[Notice]:
    warnings = []
    for reason, why in _REASONS.items():
        if names := [column.name for column in columns if column.left_out == reason]:
            detail = (
                f"These columns are left out of the default features, since {why}: "
                f"{listed(names, most=20)}. To use one, name it in `features`."
            )
            detail += " The learners 'text' and 'auto' read free text." if reason == "text" else ""
            warnings.append(Notice(code=f"{reason}_column", detail=detail))
    return warnings
