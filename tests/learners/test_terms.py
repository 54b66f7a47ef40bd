"""The text learner's inputs, against a literal reading and scikit-learn's TF-IDF."""

import itertools
import unicodedata

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_matrix, hstack
from sklearn.feature_extraction.text import TfidfVectorizer

from epredict.learners.encoding.terms import terms_of
from epredict.learners.encoding.vocabulary import learn_vocabulary, weigh
from tests.support.data import ticket_rows

ALONE = "?!.,'€支付の😀"


def literal_words(text):
    text = unicodedata.normalize("NFKC", text.casefold())
    return "".join(f" {sign} " if sign in ALONE else sign for sign in text).split()


def words_and_pairs(text):
    words = literal_words(text)
    return [*words, *map(" ".join, itertools.pairwise(["", *words]))]


def pieces(text):
    padded = [f" {word} " for word in literal_words(text) if word not in ALONE]
    return [w[at : at + size] for w in padded for size in (3, 4) for at in range(len(w) - size + 1)]


def terms(texts):
    return terms_of(np.arange(float(len(texts)))[:, None], dict(enumerate(texts)))


def assert_weighs_as_scikit_learn(texts):
    own = terms(texts)
    vocabulary = learn_vocabulary(own, 10**6)
    found = csr_matrix(tuple(weigh(own, vocabulary)), (len(texts), len(vocabulary["hashes"])))
    kinds = (words_and_pairs, pieces)
    readers = [TfidfVectorizer(analyzer=kind, min_df=2, sublinear_tf=True) for kind in kinds]
    expected = hstack([reader.fit_transform(texts) for reader in readers])
    assert found.shape == expected.shape
    # The columns' orders differ, so compare the rows' products.
    np.testing.assert_allclose((found @ found.T).toarray(), (expected @ expected.T).toarray())


@given(st.lists(st.text("abAB1 \n\téßжกि" + ALONE, max_size=25), max_size=8))
def test_any_texts_are_weighed_as_scikit_learn_would(texts):
    assert_weighs_as_scikit_learn([*texts, "ab", "ab"])


def test_messages_are_weighed_as_scikit_learn_would():
    assert_weighs_as_scikit_learn([row["message"] for row in ticket_rows(200)])


def test_the_hashes_that_stored_models_rely_on():
    assert terms(["Hi 支"]).hashes.tolist() == [
        -5653827118720207832,
        418065456577965110,
        -4352312322988684667,
        1303446597679123213,
        -2091973713873662791,
        1196605167784614816,
        1647537542207906184,
    ]


def test_a_full_vocabulary_keeps_the_commonest_terms():
    vocabulary = learn_vocabulary(terms(["x", "x", "x", "y", "y", "z"]), 3)
    assert set(vocabulary["hashes"]) == set(terms(["x"]).hashes)


def test_a_word_in_another_column_is_another_term():
    found = terms_of(np.zeros((1, 2)), {0.0: "same words"})
    assert len(set(found.hashes)) == len(found.hashes) == 2 * found.starts[1]
