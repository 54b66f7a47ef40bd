"""A multilayer perceptron, stopped early on log loss or squared error."""

from copy import deepcopy
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from epredict.arrays import Floats
from epredict.learners.interface import Params, Trained
from epredict.learners.kernels.layers import Layer, layers_learner, train_layers
from epredict.learners.training_rows import TrainingRows

MIN_ROWS_TO_STOP_EARLY = 200
PATIENCE = 10
LEAST_PROBABILITY = 1e-6
MIN_IMPROVEMENT = 1e-4
ROWS_COPIED_AT_ONCE = 2**14


class NeuralNetworkParams(Params):
    """Settings of `neural_network`."""

    hidden_layer_sizes: list[Annotated[int, Field(ge=1, le=1024)]] = Field(
        [100], min_length=1, max_length=4, description="The units in each hidden layer."
    )
    alpha: float = Field(0.01, ge=0, le=100, description="The L2 penalty on the weights.")
    learning_rate_init: float = Field(0.003, ge=1e-6, le=1, description="Adam's step size.")
    max_iter: int = Field(200, ge=1, le=2000, description="The most passes over the rows.")


def train(params: NeuralNetworkParams, training: TrainingRows) -> Trained:
    cut = len(training.rows)
    if cut >= MIN_ROWS_TO_STOP_EARLY:
        training, cut = training.with_validation_last()

    def fit(learned: Any, held_out: Any) -> tuple[Any, list[Layer]]:
        from sklearn.neural_network import MLPClassifier, MLPRegressor

        kind = MLPRegressor if training.task == "regression" else MLPClassifier
        network = kind(
            **params.model_dump(),
            batch_size=min(cut, max(32, min(cut // 16, 256))),
            random_state=np.random.RandomState(training.seed),
        )
        if cut == len(training.rows):
            network.fit(learned, training.targets)
        else:
            _fit_until_no_better(network, learned, held_out, training)
        return network, list(zip(network.coefs_, network.intercepts_, strict=True))

    return train_layers(training, fit, cuts=[cut])


def _fit_until_no_better(network: Any, learned: Any, held_out: Any, training: TrainingRows) -> None:
    """scikit-learn's own early stopping watches accuracy, copies the rows and needs big classes."""
    cut, targets = learned.shape[0], training.targets
    known = {} if training.task == "regression" else {"classes": training.classes}
    # scikit-learn's own shuffling is slow, as it checks each batch anew.
    network.shuffle = False
    best_loss, best_pass, best_weights = np.inf, 0, None
    for this_pass in range(network.max_iter):
        order = network.random_state.permutation(cut)
        for rows in np.split(order, range(ROWS_COPIED_AT_ONCE, cut, ROWS_COPIED_AT_ONCE)):
            # Single precision is quicker, and enough to learn in.
            network.partial_fit(learned[rows].astype(np.float32), targets[rows], **known)
            known = {}
        loss = _loss(training.outputs_of(network, held_out), targets[cut:], training)
        if loss < best_loss - MIN_IMPROVEMENT:
            best_loss, best_pass = loss, this_pass
            best_weights = deepcopy((network.coefs_, network.intercepts_))
        elif this_pass - best_pass >= PATIENCE:
            break
    network.coefs_, network.intercepts_ = (
        [part.astype(np.float64) for part in parts]
        for parts in best_weights or (network.coefs_, network.intercepts_)
    )


def _loss(outputs: Floats, targets: Any, training: TrainingRows) -> float:
    if training.task == "regression":
        return float(np.square(outputs[:, 0] - targets).mean())
    own = outputs[np.arange(len(targets)), training.classes.searchsorted(targets)]
    return float(-np.log(own + LEAST_PROBABILITY).mean())


LEARNER = CENTRE = layers_learner(NeuralNetworkParams, train)
