"""JSON that is written by columns has the very bytes of the rows' records."""

import orjson
import pytest

from tests.support import data

LABELS = ("100%b", 'null,"\\', "é\x00")


@pytest.mark.parametrize(
    "options",
    [{}, {"p_values": True}, {"max_size": 2, "probabilities": True}, {"epsilon": 0.3}],
    ids=str,
)
@pytest.mark.parametrize("count", [3, 900])
def test_it_is_the_records(options, count):
    predictor = data.fit_rows(
        data.make_rows(900, labels=LABELS), learner="logistic_regression", method="split"
    )
    rows = data.make_rows(count, 1, labels=LABELS)
    rows[0]["x"], rows[1]["x"] = 1e3, -1e3
    predictions = data.predict(predictor, rows, **options)
    assert predictions.json() == orjson.dumps(predictions.records())
