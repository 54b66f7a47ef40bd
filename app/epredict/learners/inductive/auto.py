"""A blend of several learners, chosen and weighted within one fold's training rows."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.compiling import kernel
from epredict.learners.blend.members import MEMBERS, members_for
from epredict.learners.blend.shares import learn_shares, log_loss, squared_error
from epredict.learners.checks import ModelShape, checked_array, require
from epredict.learners.interface import FoldLearner, Params, StoredModel, Trained
from epredict.learners.kernels.evaluator import to_probabilities
from epredict.learners.training_rows import NO_TEXTS, TaskName, Texts, TrainingRows

_PARTS, _MOST_VALIDATING = 6, 2000
# With a smaller share, a member is not worth its time at each prediction, or a second fit.
_WORTH_KEEPING, _WORTH_REFITTING = 0.05, 0.15


class AutoParams(Params):
    """`auto` has no settings."""


def train(params: AutoParams, training: TrainingRows) -> Trained:
    members, is_validating = members_for(training), _validating(training)
    if len(members) == 1:
        is_validating[:] = False
    learning, validating = training.part(~is_validating), training.part(is_validating)
    models, rows = (
        {name: own.fit(learning) for name, own in members.items()},
        validating.copy_matrix(),
    )
    outputs = {
        name: members[name].learner.load([model])(rows, training.texts)[0]
        for name, model in models.items()
    }
    loss = (squared_error if training.task == "regression" else log_loss)(validating.targets)
    shares = learn_shares(np.array(list(outputs.values())), loss)[0]
    kept = [name for name, share in zip(members, shares, strict=True) if share >= _WORTH_KEEPING]
    shares, power = learn_shares(np.array([outputs[name] for name in kept]), loss)
    for name, share in zip(kept, shares, strict=True):
        # Worth it only where the validating rows would add a tenth to what it learned from.
        gains = members[name].allowance(training) > 1.1 * members[name].allowance(learning)
        if gains and share >= _WORTH_REFITTING:
            models[name] = members[name].fit(training)
    return Trained(
        {
            "members": {name: models[name] for name in kept},
            "shares": dict(zip(kept, shares.tolist(), strict=True)),
            "power": power,
        }
    )


def _validating(training: TrainingRows) -> Bools:
    """Every sixth entity, until there are rows enough."""
    entities = training.entities
    chosen = entities % _PARTS == _PARTS - 1
    if np.count_nonzero(chosen) > _MOST_VALIDATING:
        chosen &= entities <= np.sort(entities[chosen])[_MOST_VALIDATING - 1]
    return training.spared(chosen)


def member_shares(models: Sequence[StoredModel]) -> dict[str, float] | None:
    """Means over the folds, largest first. None if these are no blends."""
    blends = [model.get("centre", model) for model in models]
    if "shares" not in blends[0]:
        return None
    names = sorted({name for blend in blends for name in blend["shares"]})
    means = {n: sum(blend["shares"].get(n, 0.0) for blend in blends) / len(blends) for n in names}
    return dict(sorted(means.items(), key=lambda pair: -pair[1]))


def check(task: TaskName, models: Sequence[StoredModel], shape: ModelShape) -> None:
    for model in models:
        names, shares = set(model["members"]), model["shares"]
        require(names == set(shares) and names <= set(MEMBERS[task]), "a member is unknown")
        checked_array([np.array(list(shares.values()))], 0, np.float64, (len(names),), 0, 1)
        require(abs(sum(shares.values()) - 1) < 1e-9, "the members' shares do not add up")
        checked_array([np.array(model["power"])], 0, np.float64, (), 0.1, 10)
    for name, member in MEMBERS[task].items():
        if own := [model["members"][name] for model in models if name in model["members"]]:
            member.learner.check(own, shape)


class Blend:
    """Each member has one evaluator, for the folds that kept it."""

    def __init__(self, task: TaskName, models: Sequence[StoredModel]) -> None:
        self._powers, self._members = np.array([model["power"] for model in models]), []
        for name, member in MEMBERS[task].items():
            if folds := [at for at, model in enumerate(models) if name in model["members"]]:
                evaluator = member.learner.load([models[at]["members"][name] for at in folds])
                shares = np.array([models[at]["shares"][name] for at in folds])
                self._members.append((evaluator, np.array(folds), shares))
        self.nbytes = sum(evaluator.nbytes for evaluator, _, _ in self._members)

    def __call__(self, matrix: Floats, texts: Texts = NO_TEXTS) -> Floats:
        pooled = None
        for evaluator, folds, shares in self._members:
            outputs = evaluator(matrix, texts)
            pooled = np.zeros((len(self._powers), *outputs.shape[1:])) if pooled is None else pooled
            _add_share(pooled, outputs, folds, shares)
        assert pooled is not None, "shares add up to 1, so there is a member"
        _raise(pooled, self._powers)
        return pooled


@kernel
def _add_share(pooled: Floats, outputs: Floats, folds: Ints, shares: Floats) -> None:
    for own in range(len(folds)):
        for row in range(pooled.shape[1]):
            for label in range(pooled.shape[2]):
                pooled[folds[own], row, label] += shares[own] * outputs[own, row, label]


@kernel
def _raise(pooled: Floats, powers: Floats) -> None:
    folds, rows, labels = pooled.shape
    for fold in range(folds if labels > 1 else 0):
        for row in range(rows):
            for label in range(labels):
                pooled[fold, row, label] **= powers[fold]
    to_probabilities(pooled, False)


def _learner(task: TaskName) -> FoldLearner[AutoParams]:
    return FoldLearner(
        params=AutoParams,
        train=train,
        load=partial(Blend, task),
        check=partial(check, task),
        keeps="Whole training rows, up to 2,000 a fold, if `kernel_ridge` is a member. Trees, "
        "whose leaves may each stand for a single row; weights; each number column's mean and "
        "spread; and hashes of the words of any free text.",
        reads_text=True,
    )


LEARNER, CENTRE = _learner("classification"), _learner("regression")
