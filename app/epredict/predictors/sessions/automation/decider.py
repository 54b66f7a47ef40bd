"""Deciding each step, and letting the labels that follow pause the session or open it.

A step is *sampled* by a draw that ignores its row. Sampled steps that are accepted are the audits.
The *test rows* are the steps that get a label whatever their rows are: those that were sampled, and
all that came while the session was closed. Only they may set a threshold.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from epredict import workload
from epredict.arrays import Bools, Floats
from epredict.conformal import (
    EVERY,
    NONE,
    PAUSE_AT,
    Judged,
    after_label,
    bars,
    lane_tests,
    share_of_test,
    uniforms,
)
from epredict.message_format import counted, quoted
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Labels
from epredict.predictors.rules.selection.standing import Standing
from epredict.predictors.sessions.automation.state import Automation, Stretch
from epredict.predictors.sessions.automation.tallies import Decision, StepKind, count
from epredict.predictors.sessions.events import Events
from epredict.predictors.sessions.log import Record, SessionLog
from epredict.predictors.sessions.settings import SessionPolicy
from epredict.predictors.tasks.proposals import Proposals

_WEIGHT_OF_A_TEST_ROW = 30


def begin_automation(predictor: Predictor, wanted: SessionPolicy, events: Events) -> Automation:
    policy = wanted.policy()
    rule = predictor.rule_of(replace(policy, delta=share_of_test(policy.delta, 0)))
    assert isinstance(rule, Standing)
    proposer, limits, scope = rule.proposer, rule.proposer.limits, predictor.scope
    lanes = len(limits.lane_rates)
    terms = proposer.terms + " That holds overall, and not within any one group." * scope.grouped
    if scope.entities:
        terms += (
            " The draws are of entities, whose rows must be exchangeable, and each entity counts "
            "equally. If a few send many hard rows, far more of the accepted rows can be wrong."
        )
    own = Automation(
        policy=wanted.shown(),
        lane_rates=dict(zip(proposer.lane_names, limits.lane_rates, strict=True)),
        miss_rates=dict(zip(proposer.protected_names, limits.miss_rates, strict=True)),
        limits_in_words=rule.limits_in_words,
        terms=terms,
        of_fit=scope.of_fit,
        stretch=Stretch.closed(lanes, lanes + len(limits.miss_rates), 0, 0),
    )
    # Asked for on probation too, so that a predictor which cannot serve the policy says so now.
    thresholds = rule.thresholds
    if not wanted.probation:
        _take(
            own,
            thresholds,
            events,
            0,
            f"The predictor's {predictor.first_fold.size:,} calibration {scope.units}",
        )
    return own


class Decider:
    """Changes its `Automation` in place, and sets the columns of the steps that it is given."""

    def __init__(
        self, own: Automation, predictor: Predictor, log: SessionLog, seed: int, events: Events
    ) -> None:
        self.own, self._predictor, self._log, self._events = own, predictor, log, events
        self.proposer = predictor.rule_of(SessionPolicy(**own.policy).policy()).proposer
        self._seed, self._looks = seed, own.looks
        self._bars = bars([*own.stretch.thresholds, None]).tolist()
        # Test rows that the log has yet to learn of, or to learn the labels of.
        self._unstored: dict[int, Record] = {}

    def draw(self, steps: list[Record], entities: Floats | None) -> None:
        """Say of new steps whether they are sampled, and whether they repeat an entity."""
        messages = [b"audit %d of %d" % (step["step"], self._seed) for step in steps]
        sampled = uniforms(self._predictor.salt, messages) <= self.own.policy["audit_rate"]
        repeats = self._repeats(steps, entities)
        for step, is_sampled, is_repeat in zip(steps, sampled.tolist(), repeats, strict=True):
            step["decided"] = {"sampled": is_sampled, "repeat": is_repeat}

    def decide(self, steps: list[Record], proposals: Proposals) -> Iterator[Record]:
        """What a reply says of each. It waits to be asked, since a label may come in between."""
        values, confidences = self.proposer.plain(proposals.values), proposals.confidences.tolist()
        for step, proposal, confidence in zip(steps, values, confidences, strict=True):
            step["decided"] |= {"proposal": proposal, "confidence": confidence}
        protected = self.proposer.protected(proposals.values).tolist()
        return map(self._decide, steps, proposals.lanes.tolist(), protected)

    def judge(self, steps: list[Record], labels: Labels) -> list[tuple[bool, int]]:
        """Whether each label makes its step's proposal wrong, and which protected label it is."""
        proposed = self._predictor.task.stored_labels([own["decided"]["proposal"] for own in steps])
        is_wrong = self.proposer.is_wrong(proposed.encoded, labels.encoded).tolist()
        return list(zip(is_wrong, self.proposer.protected(labels.encoded).tolist(), strict=True))

    def label(self, step: Record, is_wrong: bool, truly: int) -> Record:
        """Returns the columns that it set."""
        own, decided = self.own, step["decided"]
        kind = StepKind(*step["kind"])._replace(status="labelled", is_wrong=is_wrong, truly=truly)
        self.change_kind(step, kind)
        if decided["sampled"] and decided["open"] and decided["pauses"] == own.pauses:
            step["watched"] = own.watched = own.watched + 1
            if (limit := watch(own.stretch.evidence, own, kind)) is not None:
                self.pause(step["step"], limit)
        self._count_test_row(step)
        return {"kind": step["kind"], "watched": step.get("watched")}

    def lose(self, step: Record) -> Record:
        """For a step that is erased before its label came."""
        self.change_kind(step, StepKind(*step["kind"])._replace(status="lost"))
        self._count_test_row(step)
        return {"kind": step["kind"]}

    def change_kind(self, step: Record, kind: StepKind) -> None:
        count(self.own.tallies, StepKind(*step["kind"]), -1)
        count(self.own.tallies, kind)
        step["kind"] = list(kind)

    def pause(self, step: int, limit: int) -> None:
        own, lanes = self.own, len(self.own.lane_rates)
        own.stretch = Stretch.closed(lanes, len(own.rates), own.test_rows, own.watched)
        own.pauses, self._bars = own.pauses + 1, [math.inf] * (lanes + 1)
        name = [*own.lane_rates, *own.miss_rates][limit]
        broken = f"misses of {quoted(name)}"
        if limit < lanes:
            broken = (
                f"errors{f' among those accepted as {quoted(name)}' * bool(own.policy['rates'])}"
            )
        detail = (
            f"The audits found more {broken} than a rate of {own.rates[limit]:g} allows. Every "
            "step goes to review until a look opens the session again."
        )
        self._events.add("paused", step, detail, thresholds=own.thresholds)

    def _decide(self, step: Record, lane: int, proposed: int) -> Record:
        own, decided, is_open = self.own, step["decided"], self.own.stretch.is_open
        decision: Decision = "review"
        if decided["confidence"] >= self._bars[lane]:
            decision = "audit" if decided["sampled"] else "automatic"
        threshold = None if lane == NONE else own.stretch.thresholds[lane]
        decided |= {"threshold": threshold, "pauses": own.pauses, "open": is_open}
        count(own.tallies, kind := StepKind(decision, lane, proposed))
        step |= {"decision": decision, "kind": list(kind), "test": None, "watched": None}
        if not decided["repeat"] and (decided["sampled"] or not is_open):
            step["test"] = own.test_rows = own.test_rows + 1
            self._unstored[own.test_rows] = step
        return {"decision": decision} | {name: decided[name] for name in ("proposal", "confidence")}

    def _repeats(self, steps: list[Record], entities: Floats | None) -> list[bool]:
        if entities is None:
            return [False] * len(steps)
        keys = np.unique(entities[~np.isnan(entities)])
        met = set(keys[self._predictor.known_rows.has_entities(keys)].tolist())
        met |= {
            s["first_entity"]
            for s in self._log.having("first_entity", keys.tolist(), "first_entity")
        }
        repeats = []
        for step, key in zip(steps, entities.tolist(), strict=True):
            repeats.append(key in met)
            step["first_entity"] = None if key in met or math.isnan(key) else key
            met |= set() if math.isnan(key) else {key}
        return repeats

    def _count_test_row(self, step: Record) -> None:
        """A look waits for all of its rows, so that the order of reviewing cannot bias it."""
        stretch, looks = self.own.stretch, self._looks
        if (step["test"] or 0) <= stretch.tests_before:
            return
        self._unstored[step["test"]] = step
        ahead = looks.first_to_need(step["test"] - stretch.tests_before) - stretch.looks
        stretch.labelled += [0] * (ahead + 1 - len(stretch.labelled))
        stretch.labelled[ahead] += 1
        while stretch.labelled[:1] == [
            looks.rows_for(stretch.looks) - looks.rows_for(stretch.looks - 1)
        ]:
            self._look(step["step"], looks.rows_for(stretch.looks))
            stretch.looks, stretch.labelled = stretch.looks + 1, stretch.labelled[1:]

    def _look(self, step: int, row_count: int) -> None:
        own, last = self.own, self.own.stretch.tests_before + row_count
        numbers = range(last - min(row_count, self._looks.window) + 1, last + 1)
        workload.claim(len(numbers) * _WEIGHT_OF_A_TEST_ROW)
        rows = {
            s["test"]: _as_judged(s)
            for s in self._log.having("test", numbers, "test", "decided", "kind")
        }
        rows |= {test: _as_judged(s) for test, s in self._unstored.items() if test in numbers}
        judged = Judged(*map(np.array, zip(*map(rows.__getitem__, numbers), strict=True)))
        delta = share_of_test(own.policy["delta"], own.stretch.tests)
        found = [test.threshold for test in lane_tests(judged, self.proposer.limits, delta)]
        _take(own, found, self._events, step, f"The labels of {counted(len(numbers), 'step')}")
        self._bars = bars([*own.stretch.thresholds, None]).tolist()


def joining(steps: list[Record]) -> Bools:
    """Which steps may join the calibration set: a fair sample, with one row of an entity at most.

    Its first row, since an entity with many rows is likelier to have some row sampled.
    """
    return np.array([s["decided"]["sampled"] and not s["decided"]["repeat"] for s in steps])


def watch(evidence: list[list[float]], own: Automation, kind: StepKind) -> int | None:
    """Add a label to the evidence against the limits that it falls under. Returns a broken one."""
    limits = [kind.lane] * kind.is_accepted + [len(own.lane_rates) + kind.truly] * (
        kind.truly != NONE
    )
    for limit in limits:
        is_bad = kind.is_accepted and kind.is_wrong
        evidence[limit] = after_label(evidence[limit], own.rates[limit], is_bad)
    return next((at for at in limits if sum(evidence[at]) / len(evidence[at]) >= PAUSE_AT), None)


def _as_judged(step: Record) -> tuple[float, int, bool, int]:
    kind = StepKind(*step["kind"])
    outcome = (True, EVERY) if kind.status == "lost" else (kind.is_wrong, kind.truly)
    return step["decided"]["confidence"], kind.lane, *outcome


def _take(own: Automation, found: list[float | None], events: Events, step: int, rows: str) -> None:
    """Count one test, and let each lane keep the lowest threshold that any test gave it."""
    stretch, before = own.stretch, own.stretch.thresholds
    was_open, stretch.tests = stretch.is_open, stretch.tests + 1
    stretch.thresholds = [
        min((one for one in pair if one is not None), default=None)
        for pair in zip(before, found, strict=True)
    ]
    if stretch.thresholds != before:
        result = "more steps can be settled" if was_open else "steps can be settled alone"
        detail = f"{rows} showed that {result}."
        events.add(
            "new_threshold" if was_open else "opened", step, detail, thresholds=own.thresholds
        )
