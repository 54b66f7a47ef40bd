"""A small table whose names and values would break a careless page."""

import csv
import datetime
import io
import random

MARKUP_LABEL = "<img src=x onerror='window.ran=1'>"
MARKUP_COLUMN = "<script>window.ran=1</script> it's $HOME"
LABEL_COLUMN = "<b>kind</b>"
# A JavaScript object would reorder the numbers, and may swallow __proto__.
LABELS = ["10", "9", MARKUP_LABEL, "__proto__"]
CLAIMS_FIT = {
    "label_column": "kind",
    "learner": "logistic_regression",
    "method": "split",
    "calibration_fraction": 0.6,
    "holdout_fraction": 0.2,
}


def make_rows(count, seed=0):
    """Each label's rows lie around 3 times its place in LABELS, in the markup column."""
    draw = random.Random(seed)
    places = [draw.randrange(len(LABELS)) for _ in range(count)]
    return [
        {
            MARKUP_COLUMN: round(draw.gauss(3 * place, 1), 3),
            "__proto__": draw.choice(["north", "south"]),
            LABEL_COLUMN: LABELS[place],
        }
        for place in places
    ]


def with_ids(rows):
    return [{"case_id": f"case-{number:03}", **row} for number, row in enumerate(rows, 1)]


def dated(rows):
    """One a day."""
    first = datetime.date(2020, 1, 1)
    return [{"day": str(first + datetime.timedelta(at)), **row} for at, row in enumerate(rows)]


def csv_file(name, rows):
    """A file in the form that Playwright uploads."""
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return {"name": name, "mimeType": "text/csv", "buffer": text.getvalue().encode()}


def claim_rows(count, seed=0, gap=1.5):
    """Insurance claims, of which 30% are fraud. With no `gap`, fraud looks like the rest."""
    draw = random.Random(seed)
    kinds = draw.choices(["fraud", "honest"], [3, 7], k=count)
    return [
        {
            "claim_id": f"claim-{seed}-{number:04}",
            "amount": round(draw.gauss(gap * (kind == "fraud"), 1), 3),
            "delay": round(draw.gauss(gap * (kind == "fraud"), 1), 3),
            "region": draw.choice(["north", "south"]),
            "kind": kind,
        }
        for number, kind in enumerate(kinds, 1)
    ]


def without(rows, column):
    return [{name: value for name, value in row.items() if name != column} for row in rows]
