import subprocess
import sys


def test_the_estimator_fits_and_predicts_in_other_processes():
    script = """
import multiprocessing, numpy as np
from sklearn.naive_bayes import GaussianNB
from epredict import ConformalEClassifier

X = np.random.default_rng(0).random((5000, 2))
def total(n_jobs):
    model = ConformalEClassifier(GaussianNB(), n_jobs=n_jobs)
    return model.fit(X, X[:, 0] > 0.5).predict_e(X).sum()
expected = total(None)
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.map_async(total, [None]).get(100) == [expected]
assert total(2) == expected
"""
    subprocess.run([sys.executable, "-W", "ignore", "-c", script], check=True)
