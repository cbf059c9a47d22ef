"""The analyst's side: the budget, late and changed answers, and what a correction undoes."""

import copy

import numpy as np
import pandas as pd
import pytest

from fewquake import FewSig, InputError, Preprocessing, simulate_sequence

X, y, STREAM, TRUTH = simulate_sequence(25, 30, 25, before_s=3, after_s=9).split()


@pytest.fixture(scope="module", params=["anchored", "published"])
def fresh(request):
    quick = {"query_length_s": 9, "band_s": 0.025, "epochs": 20, "warm_epochs": 2}
    model = FewSig(method=request.param, preprocessing=Preprocessing(3, 9), **quick).fit(X, y)
    return lambda **changes: copy.deepcopy(model).set_params(**changes)


def streamed(model):
    for x in STREAM:
        model.step(x)
    return model


@pytest.mark.parametrize("seed", range(3))
def test_the_budget_holds_and_the_log_stands_whatever_the_analyst_does(fresh, seed):
    rng = np.random.default_rng(seed)
    budget = rng.uniform(0.1, 0.4)
    model, log = fresh(review_budget=budget, max_training_size=len(X) + 10), []
    for x in STREAM:
        log.append(model.step(x))
        assert sum(d.needs_review for d in log) <= budget * len(log)
        if rng.random() < 0.3:
            index = rng.integers(len(log))
            model.teach(index, rng.integers(2), STREAM[index])
        assert model.training_size_ <= len(X) + 10
        assert not set(model.admitted_) & set(model.answers_)
    assert model.decisions_ == log and any(d.needs_review for d in log)
    waiting = [d for d in log if d.needs_review and d.index not in model.answers_]
    assert model.awaiting_review_ == waiting


def test_flagging_alone_changes_no_label(fresh):
    flagged, plain = streamed(fresh(review_budget=0.3)), streamed(fresh())
    assert [d.score for d in flagged.decisions_] == [d.score for d in plain.decisions_]
    assert not plain.awaiting_review_ and flagged.awaiting_review_


@pytest.mark.parametrize("label", [0, 1])
def test_either_answer_is_learned_once_and_can_be_changed(fresh, label):
    model = streamed(fresh())
    model.teach(3, 1 - label).teach(3, label)
    size = model.teach(3, label).training_size_
    same, other = model.step(STREAM[3]).neighbours[:: 1 if label else -1]
    assert same == (len(X) + 1, label, pytest.approx(0, abs=1e-3)) and other.distance > 0.1
    assert model.answers_ == {3: label} and size <= model.training_size_


def test_a_correction_removes_what_a_wrong_label_led_to(fresh):
    rng = np.random.default_rng(0)
    stranger = STREAM[TRUTH == 0][0]
    relatives = stranger + rng.normal(0, 0.2 * stranger.std(), (9, *stranger.shape))
    model = fresh()
    for index, x in enumerate(relatives):
        model.step(x)
        if index < 3:
            model.teach(index, 1)
    assert len(model.admitted_) >= 4
    for index in range(3):
        model.teach(index, 0)
    assert model.admitted_ == [] and not model.predict(relatives).any()


def test_a_flagged_event_outlasts_the_cap_and_others_need_their_window(fresh):
    model = streamed(fresh(review_budget=0.2, max_training_size=len(X) + 2))
    model.teach(model.awaiting_review_[0].index, 0)
    with pytest.raises(InputError, match="Pass its window"):
        model.teach(0, 1)
    assert model.teach(0, 1, STREAM[0]).answers_[0] == 1


@pytest.mark.parametrize(
    ("index", "label", "message"),
    [
        (-1, 1, "index"),
        (0.5, 1, "index"),
        (1, 1, "no decision 1"),
        (0, "maybe", "label"),
        (0, pd.NA, "label"),
    ],
)
def test_a_bad_answer_is_named_and_changes_nothing(fresh, index, label, message):
    model = fresh()
    model.step(STREAM[0])
    before = model.predict_proba(STREAM[:3])
    with pytest.raises(InputError, match=message):
        model.teach(index, label)
    assert not model.answers_
    np.testing.assert_array_equal(model.predict_proba(STREAM[:3]), before)


def test_the_published_method_warns_when_guesses_outnumber_labels():
    X, y, stream, _ = simulate_sequence(30, 90, 0, before_s=3, after_s=9).split()
    model = FewSig(
        method="published", preprocessing=Preprocessing(3, 9), band_s=0, epochs=1, target_fpr=0.05
    ).fit(X, y)
    for x in stream:
        model.step(x)
        assert bool(model.drift_warnings()) == (len(model.admitted_) > 25)
    assert "its own guesses" in model.drift_warnings()[0]
