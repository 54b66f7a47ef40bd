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
