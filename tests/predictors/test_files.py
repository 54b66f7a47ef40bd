"""Saving and loading a predictor file, whole or damaged."""

import io
import json
import random
import zipfile

import numpy as np
import pytest
from pydantic import ValidationError

from epredict.errors import InvalidInput, TooLarge
from epredict.predictors import Predictor, PredictorFile, read_predictor_file
from epredict.predictors.archive.container import pack, sealed
from tests.predictors import fuzz_files
from tests.released.record import rows_with_dates
from tests.support import data
from tests.support.forged_files import repacked, with_field
from tests.support.long_lists import with_value


@pytest.fixture
def load(tmp_path):
    def read(content, **limit):
        (tmp_path / "file").write_bytes(content)
        return read_predictor_file(tmp_path / "file", **limit)

    return read


@pytest.fixture(scope="module")
def content():
    return PredictorFile(**fuzz_files.document_for(data.QUICK)).to_bytes()


@pytest.mark.parametrize("spec", fuzz_files.SPECS, ids=range(len(fuzz_files.SPECS)))
def test_a_loaded_predictor_gives_the_same_bits(spec, load):
    saved, rows = PredictorFile(**fuzz_files.document_for(spec)), rows_with_dates(3, 1)
    loaded = load(saved.to_bytes())
    rule = "bb" if saved.plan.is_grouped else "conformal_randomized"
    before, after = (
        data.predict(Predictor.of(f), rows, 0.3, rule).records() for f in (saved, loaded)
    )
    assert before == after and loaded.to_bytes() == saved.to_bytes()


def test_it_is_json_and_bare_arrays_and_says_what_it_holds(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert archive.namelist() == ["predictor.json", "arrays.bin"]
        assert (
            "every value of each category"
            in json.loads(archive.read("predictor.json"))["training_values"][0]
        )


def test_any_cut_or_changed_byte_is_refused(content, load):
    rng = random.Random(0)
    ends = [*range(100), *range(len(content) - 250, len(content))]
    for place in ends + rng.sample(range(len(content)), 100):
        changed = bytearray(content)
        changed[place] ^= rng.randrange(1, 256)
        for damaged in (content[:place], changed):
            with pytest.raises(
                InvalidInput, match=r"not a predictor file|cut short or was altered"
            ):
                load(damaged)


def test_a_changed_byte_under_a_good_checksum_is_refused_or_harmless(content, load):
    rng, refused = random.Random(0), 0
    for place in [*range(60), *range(len(content) - 220, len(content) - 64)]:
        changed = bytearray(content)
        changed[place] = rng.randrange(256)
        try:
            assert load(sealed(bytes(changed))).to_bytes() == content
        except (InvalidInput, TooLarge):
            refused += 1
    assert refused > 50


def test_a_newer_file_is_refused_as_newer(content, load):
    newer = repacked(content, lambda _, member: member.replace(b'"format": 3', b'"format": 4'))
    with pytest.raises(InvalidInput, match=r"format 4.*Upgrade"):
        load(newer)


def test_an_oversized_file_is_refused_before_it_is_unpacked(content, load):
    with pytest.raises(TooLarge, match="limit is 100"):
        load(content, max_bytes=100)
    bomb = repacked(content, lambda name, member: member + bytes(10**7 * (name == "arrays.bin")))
    with pytest.raises(TooLarge, match="Unpacked"):
        load(bomb, max_bytes=10**6)
    with pytest.raises(InvalidInput, match="altered"):
        load(repacked(content, lambda _, member: member, zipfile.ZIP_BZIP2))


@pytest.mark.parametrize(
    "forged", [b'"object"', b'"float64", "shape": [1000000000000], "was": "x"']
)
def test_an_array_of_objects_or_of_vast_size_is_refused(content, load, forged):
    def forge(_, member):
        return member.replace(
            b'"float64", "shape"',
            forged + b', "' + (b"shape" if b"obj" in forged else b"old") + b'"',
            1,
        )

    with pytest.raises(InvalidInput, match="not as epredict writes them"):
        load(repacked(content, forge))


@pytest.mark.parametrize("field", ["columns", "right_steps", "term_labels", "tree_sizes"])
def test_each_index_of_a_tree_is_checked(field, load):
    document = fuzz_files.document_for({"method": "split", "learner_params": {"max_iter": 2}})
    nodes = document["folds"][0]["model"]["nodes"]
    nodes[field] = nodes[field] + np.eye(1, len(nodes[field]), dtype=nodes[field].dtype)[0] * 30
    with pytest.raises(InvalidInput, match="not as epredict writes them"):
        load(pack(document))


def test_an_unknown_field_is_refused_and_a_vast_one_unparsed(content, load):
    with pytest.raises(InvalidInput, match="unknown fields: 'extra'"):
        load(with_field(content, b"extra", b"1"))
    for name in (b"extra", b"training_values"):
        with pytest.raises(TooLarge, match="far more than epredict writes"):
            load(with_field(content, name, b"[%s{}]" % (b"{}," * 2**20)))


@pytest.mark.parametrize(
    "path",
    [
        ("warnings",),
        ("warnings", 0, "columns"),
        ("columns", 0, "categories"),
        ("folds",),
        ("plan", "labels"),
        ("evaluation", "groups", 0, "error_curve"),
    ],
    ids=str,
)
def test_a_list_of_bad_items_gives_no_error_for_each(content, load, path):
    document = with_value(load(content).model_dump(), path, [{"size": None}] * 500)
    with pytest.raises(ValidationError) as refused:
        PredictorFile.model_validate(document)
    assert refused.value.error_count() < 100
