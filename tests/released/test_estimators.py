import json
import pickle
import sys

import pytest

from tests.released.record import archives, estimator_answers, unpack
from tests.released.test_data_folders import assert_holds


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the pickles hold Python 3.11's code")
@pytest.mark.parametrize("archive", archives("estimators.json"), ids=lambda path: path.name)
def test_pickled_estimators_give_the_same_numbers(archive, tmp_path):
    unpack(archive, tmp_path)
    for name, answers in json.loads((tmp_path / "estimators.json").read_text()).items():
        model = pickle.loads((tmp_path / name).read_bytes())
        assert_holds(estimator_answers(model), answers)
        assert_holds(estimator_answers(pickle.loads(pickle.dumps(model))), answers)
