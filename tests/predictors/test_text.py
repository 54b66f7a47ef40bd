"""Free text as a feature."""

import numpy as np
import pytest

from epredict.errors import InvalidInput
from epredict.learners.inductive import text
from epredict.predictors import (
    Predictor,
    PredictorFile,
    evaluation,
    fit,
    fit_fold,
    read_predictor_file,
)
from tests.learners.examples import flattened
from tests.predictors.test_validity import held_out_in_turn
from tests.support import data
from tests.support.data import codes, evaluate, fit_rows, plan_for, predict, ticket_rows

TRAIN, NEW = ticket_rows(300), ticket_rows(300, 1)
TEXT = {"learner": "text", "folds": 3}
READERS = pytest.mark.parametrize("learner", ["text", "auto"])
CHINESE = {
    "topics": {"账单": ["发票", "退款", "扣费"], "账号": ["密码", "登录", "锁定"]},
    "fillers": ["我的", "请问", "今天", "为什么", "还是", "没有", "帮忙", "已经"],
}
THAI = {
    "topics": {"เงิน": ["ใบเสร็จ", "คืนเงิน", "ค่าบริการ"], "บัญชี": ["รหัสผ่าน", "เข้าระบบ", "ถูกล็อก"]},
    "fillers": ["ของฉัน", "กรุณา", "วันนี้", "ทำไม", "ไม่ได้", "ช่วยด้วย", "อีกแล้ว"],
}


def only_text(rows):
    return [{"message": row["message"], "label": row["label"]} for row in rows]


@pytest.fixture(scope="module")
def predictor():
    return fit_rows(TRAIN, **TEXT, group_by=["channel"])


@pytest.mark.parametrize("language", [{}, CHINESE | {"space": ""}, THAI | {"space": ""}])
def test_a_table_of_text_and_labels_needs_no_setting(language):
    figures = []
    for seed in range(0, 10, 2):
        predictor = fit_rows(only_text(ticket_rows(300, seed, **language)))
        new = ticket_rows(300, seed + 1, **language)
        report = evaluate(predictor, new, 0.1, "conformal_randomized")
        figures.append([report[name] for name in ("accuracy", "coverage", "mean_set_size")])
    accuracy, coverage, size = np.mean(figures, axis=0)
    assert predictor.plan.learner == "text" and not predictor.read(new).warnings
    assert accuracy > 0.85 and coverage > 0.87 and size < 1.2


def test_other_learners_say_how_to_use_the_words():
    plan, [left_out] = plan_for(TRAIN)
    assert plan.learner == "gradient_boosting" and "'text' or 'auto'" in left_out["detail"]
    assert codes(plan_for(TRAIN, features=["message", "channel"]).warnings) == {"text_as_category"}
    assert plan_for(TRAIN, features=["message"]).plan.learner == "text"
    with pytest.raises(InvalidInput, match="'text' and 'auto' read free text"):
        plan_for(only_text(TRAIN), learner="random_forest")


def test_numbers_are_not_text():
    with pytest.raises(InvalidInput, match="needs a feature that holds text"):
        plan_for(data.make_rows(30), learner="text", features=["x"])
    unclear = [{"day": f"{1 + n % 12}/{1 + n // 12}/2024", "label": n % 2} for n in range(60)]
    with pytest.raises(InvalidInput, match="No column besides"):
        plan_for(unclear)


@READERS
def test_other_columns_join_in(learner):
    def split_by_amount(rows):
        amounts = np.random.default_rng(len(rows)).choice([5.0, 900.0], len(rows)).tolist()
        pairs = zip(rows, amounts, strict=True)
        return [row | {"amount": n, "label": f"{row['label']} {n}"} for row, n in pairs]

    predictor = fit_rows(split_by_amount(ticket_rows(600)), learner=learner, method="split")
    assert evaluate(predictor, split_by_amount(NEW))["accuracy"] > 0.8


def test_short_titles_are_text_to_the_learner_that_needs_some():
    titles = [row | {"message": " ".join(row["message"].split()[:3])} for row in TRAIN]
    types = fit_rows(titles, **TEXT).schema.reader.types
    assert [column.kind for column in types] == ["text", "category"]


def test_sentences_that_recur_are_still_read_by_their_words():
    assert plan_for(only_text(TRAIN[:100] * 3)).plan.learner == "text"
    assert codes(plan_for(TRAIN[:100] * 3).warnings) == {"text_as_category"}
    predictor = fit_rows(TRAIN[:100] * 3, learner="auto", method="split")
    assert predictor.schema.reader.types[0].kind == "text"


@READERS
def test_no_word_of_a_calibration_row_reaches_the_model(learner):
    rows, bag = ticket_rows(49), [*range(6), 48]
    for place in bag[:3]:
        rows[place]["message"] += " zebra crossing"
    # Were the vocabulary learned from calibration rows too, this word would be in it.
    rows[20]["message"] += " zebra"
    spec = {"learner": learner, "method": "split", "calibration_fraction": 0.125}
    assert held_out_in_turn(rows, bag, **spec).sum() == pytest.approx(len(bag), rel=1e-8)
    others = [row | {"message": f"quite other words {n} again"} for n, row in enumerate(rows[:6])]
    models = [
        fit_fold(data.prepare_rows(own, **spec).model_copy(update={"rows": np.arange(48)}), 0).model
        for own in (rows[:48], others + rows[6:48])
    ]
    assert flattened(models[0]) == flattened(models[1])


def test_a_row_gets_one_answer_however_it_comes(predictor):
    rows = [*NEW, NEW[0] | {"message": None}, NEW[0] | {"message": "😀\x00 ﷺ 12"}]
    together = predict(predictor, rows).e_values
    assert np.isfinite(together).all()
    assert np.array_equal(predict(predictor, data.table_of(rows)).e_values, together)
    for place in (0, 299, 300, 301):
        np.testing.assert_allclose(predict(predictor, [rows[place]]).e_values[0], together[place])
    shouted = [row | {"message": "  " + row["message"].upper().replace(" ", "\n ")} for row in NEW]
    assert np.array_equal(predict(predictor, shouted).e_values, together[:300])


def test_only_the_start_of_a_long_text_is_read(predictor):
    start = "my invoice " * 1000
    rows = [NEW[0] | {"message": start + end} for end in ("", "password " * 9000, "\ud800")]
    assert codes(predictor.read(rows).warnings) == {"long_text"}
    first, *others = predict(predictor, rows).e_values.tolist()
    assert others == [first, first]


def test_training_stops_at_its_limit_of_characters(monkeypatch):
    def terms():
        return len(fit_fold(data.prepare_rows(TRAIN, **TEXT), 0).model["weights"])

    everything = terms()
    monkeypatch.setattr(text, "MAX_CHARACTERS", 500)
    assert 0 < terms() < everything / 2


@READERS
def test_a_file_answers_alike_and_holds_no_text(learner, tmp_path):
    prepared = data.prepare_rows(TRAIN, learner=learner, folds=2, holdout_fraction=0.2)
    stored = fit(prepared, threads=2)
    assert flattened(stored.model_dump()["folds"]) == flattened(
        fit(prepared, threads=1).model_dump()["folds"]
    )
    file = PredictorFile(**dict(stored), warnings=[], evaluation=None, dataset_sha256="")
    (tmp_path / "file").write_bytes(file.to_bytes())
    loaded = Predictor.of(read_predictor_file(tmp_path / "file"))
    assert np.array_equal(
        predict(loaded, NEW).e_values, predict(Predictor.of(stored), NEW).e_values
    )
    assert "invoice" not in repr(stored.model_dump())
    assert (
        evaluation.evaluate(loaded, prepared.holdout_batch(), data.SetOptions())["accuracy"] > 0.8
    )


@READERS
def test_text_predicts_a_number(learner):
    def hours(rows):
        waits = dict(zip(data.TOPICS, (5, 20, 50), strict=True))
        return [row | {"label": waits[row["label"]] + n % 7} for n, row in enumerate(rows)]

    predictor = fit_rows(hours(TRAIN), task="regression", learner=learner, folds=2)
    report = evaluate(predictor, hours(NEW), 0.1, "conformal_randomized")
    assert report["mean_absolute_error"] < 8 and report["coverage"] > 0.85
