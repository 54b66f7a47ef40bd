import json
import pickle
import sys

import pytest

from tests.released import since_format_3, wrapped_models
from tests.released.record import RELEASED, archives, estimator_answers, estimator_inputs, unpack
from tests.released.test_data_folders import assert_holds


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the pickles hold Python 3.11's code")
@pytest.mark.parametrize("archive", archives("estimators.json"), ids=lambda path: path.name)
def test_pickled_estimators_give_the_same_numbers(archive, tmp_path):
    unpack(archive, tmp_path)
    for name, answers in json.loads((tmp_path / "estimators.json").read_text()).items():
        model = pickle.loads((tmp_path / name).read_bytes())
        assert_holds(estimator_answers(model), answers)
        assert_holds(estimator_answers(pickle.loads(pickle.dumps(model))), answers)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("archive", archives("wrapped.json"), ids=lambda path: path.name)
def test_pickles_around_each_kind_of_model_give_the_same_answers(archive, tmp_path):
    unpack(archive, tmp_path)
    for name, kept in json.loads((tmp_path / "wrapped.json").read_text()).items():
        model = pickle.loads((tmp_path / name).read_bytes())
        for each in (model, pickle.loads(pickle.dumps(model))):
            assert_holds(wrapped_models.answers(each, kept["inputs"]), kept["answers"])


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the pickles hold Python 3.11's code")
def test_a_format_1_estimator_finds_its_columns_by_name(tmp_path):
    """As it must where they were named by numbers, of which scikit-learn keeps no record."""
    unpack(RELEASED / "format-1-wide.tar.xz", tmp_path)
    model, new = (
        pickle.loads((tmp_path / "estimator-1.pickle").read_bytes()),
        estimator_inputs(8, 1, True),
    )
    expected = model.predict_e(new)
    del model.feature_names_in_
    with pytest.warns(UserWarning, match="fitted without feature names"):
        assert (model.predict_e(new[new.columns[::-1]]) == expected).all()


@pytest.mark.parametrize("archive", archives("session.pickle"), ids=lambda path: path.name)
def test_a_pickled_session_goes_on_with_the_same_numbers(archive, tmp_path):
    unpack(archive, tmp_path)
    answers = since_format_3.session_answers((tmp_path / "session.pickle").read_bytes())
    assert_holds(answers, json.loads((tmp_path / "session.json").read_text()))
