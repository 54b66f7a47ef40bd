"""Small labelled tables: those that ship with scikit-learn, and one that is made up."""

import csv
import io
import math
import random
import re
from typing import Literal, NamedTuple

from epredict.errors import NotFound


class Sample(NamedTuple):
    description: str
    label_column: str
    task: Literal["classification", "regression"] = "classification"
    new_share: float = 0.2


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
    "claims": Sample(
        "30,000 made-up insurance claims in time order, among which fraud is disguised for a "
        "while. Replay the new rows in a session with a policy, to see it pause and recover.",
        "kind",
        new_share=0.9,
    ),
}
_CLAIM_COUNT, _DISGUISED_CLAIMS = 30_000, range(4000, 5000)


def sample_csv(name: str) -> str:
    if name not in SAMPLES:
        raise NotFound("sample_not_found", f"The samples are: {', '.join(SAMPLES)}.")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        _claims() if name == "claims" else _bundled(name)
    )
    return text.getvalue()


def _bundled(name: str) -> list[list[str]]:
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
    return [[*names, SAMPLES[name].label_column], *rows]


def _claims() -> list[list[str]]:
    """False claims are larger and later, unless they are disguised or lack some papers."""
    draws, rows = random.Random(0), [["amount", "days_to_report", "papers", "kind"]]
    for place in range(_CLAIM_COUNT):
        is_fraud, has_papers = draws.random() < 0.3, draws.random() < 0.8
        shows = is_fraud and has_papers and place not in _DISGUISED_CLAIMS
        amount, days = (usual * math.exp(draws.gauss(1.2 * shows, 0.35)) for usual in (800, 12))
        papers, kind = "complete" if has_papers else "incomplete", "fraud" if is_fraud else "honest"
        rows.append([f"{amount:.2f}", f"{days:.0f}", papers, kind])
    return rows
