"""Small labelled tables, from the data sets that ship with scikit-learn."""

import csv
import io
import random
import re
from typing import Literal, NamedTuple

from epredict.errors import NotFound


class Sample(NamedTuple):
    description: str
    label_column: str
    task: Literal["classification", "regression"] = "classification"


SAMPLES = {
    "wine": Sample(
        "178 wines from three cultivars, by their chemistry (Forina and others).", "cultivar"
    ),
    "breast_cancer": Sample(
        "569 tumours, benign or malignant, by their cell nuclei (Wolberg, Street and Mangasarian).",
        "diagnosis",
    ),
    "digits": Sample("1,797 handwritten digits, as 8 × 8 pixels (Alpaydin and Kaynak).", "digit"),
    "iris": Sample("150 irises of three species, by their flowers (Fisher).", "species"),
    "diabetes": Sample(
        "442 patients, and how far their diabetes progressed in a year (Efron and others).",
        "progression",
        "regression",
    ),
}


def sample_csv(name: str) -> str:
    if name not in SAMPLES:
        raise NotFound("sample_not_found", f"The samples are: {', '.join(SAMPLES)}.")
    from sklearn import datasets

    # By default scikit-learn gives the diabetes features standardised, and not as measured.
    data = getattr(datasets, f"load_{name}")(**{"scaled": False} if name == "diabetes" else {})
    is_number = SAMPLES[name].task == "regression"
    names = [re.sub(r"\W+", "_", feature).strip("_") for feature in data.feature_names]
    rows = [
        [
            *(f"{value:g}" for value in values),
            f"{target:g}" if is_number else data.target_names[target],
        ]
        for values, target in zip(data.data, data.target, strict=True)
    ]
    # Most come sorted by label, which a session would rightly take for drift.
    random.Random(0).shuffle(rows)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([[*names, SAMPLES[name].label_column], *rows])
    return text.getvalue()
