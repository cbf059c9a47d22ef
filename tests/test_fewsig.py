"""The estimator's promises: scikit-learn's rules, causality, and exact continuation."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV

from fewquake import FewSig, InputError, Preprocessing, load, simulate_sequence

X, y, STREAM, TRUTH = simulate_sequence(20, 22, 14, before_s=3, after_s=9).split()
QUICK = {
    "preprocessing": Preprocessing(3, 9),
    "query_length_s": 9,
    "band_s": 0.025,
    "epochs": 30,
    "warm_epochs": 3,
}


@pytest.fixture(scope="module", params=["anchored", "published"])
def fitted(request):
    def fit(labels=y, X=X, **changes):
        return FewSig(**{**QUICK, "method": request.param, **changes}).fit(X, labels)

    return fit


def run(model, stream=STREAM):
    return [model.step(x) for x in stream]


@pytest.fixture(scope="module")
def unbroken(fitted):
    decisions = run(fitted())
    assert len({d.decided_by for d in decisions}) == 2
    return decisions


@pytest.mark.parametrize(
    "changes", [{}, {"retrain": "cold", "epochs": 5}, {"max_training_size": len(X) + 3}]
)
def test_saving_after_every_event_changes_nothing(fitted, changes, tmp_path):
    steady = fitted(review_budget=0.2, **changes)
    restarted = copy.deepcopy(steady)
    for x in STREAM:
        restarted.save(tmp_path / "restarted")
        restarted = load(tmp_path / "restarted")
        assert restarted.step(x) == steady.step(x)
        for model in (steady, restarted):
            for flagged in model.awaiting_review_[:-1]:
                model.teach(flagged.index, TRUTH[flagged.index])
        assert steady.training_size_ <= changes.get("max_training_size", np.inf)
    steady.save(tmp_path / "steady")
    restarted.save(tmp_path / "restarted")
    assert (tmp_path / "steady").read_bytes() == (tmp_path / "restarted").read_bytes()


def test_a_new_process_continues_the_stream(fitted, unbroken, tmp_path):
    model = fitted()
    run(model, STREAM[:12])
    model.save(tmp_path / "m")
    np.save(tmp_path / "rest.npy", STREAM[12:])
    script = (
        "import fewquake, numpy; m = fewquake.load('m'); "
        "[m.step(x) for x in numpy.load('rest.npy')]; m.save('m')"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert load(tmp_path / "m").decisions_ == unbroken


def test_threads_do_not_change_decisions(fitted, unbroken):
    assert run(fitted(n_jobs=1)) == unbroken


def test_predict_changes_nothing_and_agrees_with_step(fitted):
    model = fitted()
    while model.step(STREAM[len(model.decisions_)]).decided_by != "selective":
        pass
    before, stream = pickle.dumps(model), STREAM[-8:].copy()
    together = model.predict_proba(stream)
    np.testing.assert_array_equal(together, [model.predict_proba(x[None])[0] for x in stream])
    assert pickle.dumps(model) == before
    np.testing.assert_array_equal(stream, STREAM[-8:])
    stepped = [copy.deepcopy(model).step(x) for x in stream]
    assert [d.score for d in stepped] == together[:, 1].tolist()
    assert [d.label for d in stepped] == model.predict(stream).tolist()


@pytest.mark.parametrize(
    "names",
    [("other", "aftershock"), (False, True), (-1, 1), (("a", 1), ("b", 2)), (7, "Séisme 地震")],
)
def test_any_labels_survive_fitting_and_saving(fitted, names, unbroken, tmp_path):
    fitted([names[label] for label in y]).save(tmp_path / "m")
    labels = [d.label for d in run(load(tmp_path / "m"))]
    assert labels == [names[d.label] for d in unbroken]
    assert {type(label) for label in labels} == set(map(type, names))


@pytest.mark.parametrize(("scale", "offset"), [(1e-9, 0), (1e9, 0), (1, 1e8)])
def test_units_and_offsets_do_not_matter(fitted, scale, offset, unbroken):
    model = fitted(X=X.astype(float) * scale + offset)
    decisions = run(model, STREAM.astype(float) * scale + offset)
    assert [d.label for d in decisions] == [d.label for d in unbroken]


@pytest.mark.parametrize(("method", "n_searched"), [("anchored", 0), ("published", 15)])
def test_the_smallest_problem_works_with_default_settings(method, n_searched):
    chosen = [0, 1, -2, -1]
    model = FewSig(method=method).fit(X[chosen, 0], y[chosen])
    assert model.predict(X[chosen, 0]).tolist() == [0, 0, 1, 1]
    assert len(model.search_results_) == n_searched and model.step(STREAM[0, 0]).index == 0


def test_a_learned_event_becomes_a_neighbour(fitted):
    model = fitted().learn(STREAM[-1], 0)
    assert model.step(STREAM[-1]).neighbours[1] == (len(X), 0, pytest.approx(0, abs=1e-5))


def test_scikit_learn_can_clone_and_tune_it(fitted):
    model = fitted()
    assert clone(model).get_params() == model.get_params()
    grid = GridSearchCV(model, {"band_s": [0, 0.05]}, cv=2, scoring="roc_auc", error_score="raise")
    assert grid.fit(X, y).best_score_ > 0.5
    with pytest.raises(NotFittedError):
        FewSig().predict(X)
    with pytest.raises(NotFittedError, match="method has changed"):
        FewSig().fit(X, y).set_params(method="published").step(X[0])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"labels": np.zeros(len(X), int)}, "exactly two classes"),
        ({"labels": np.arange(len(X)) == 0}, "Too few positives"),
        ({"labels": y[1:]}, "labels"),
        ({"sampling_rate": 0}, "sampling_rate"),
        ({"sampling_rate": 100}, "sampling rate of 100 Hz"),
        ({"max_training_size": 5}, "includes the labelled"),
        ({"random_state": -1}, "random_state"),
        ({"min_votes": 20}, "min_votes"),
        ({"method": "published", "device": "abacus"}, "device"),
        ({"method": "best"}, "method"),
        ({"review_budget": 10}, "review_budget"),
        ({"positive_label": 2}, "positive_label"),
    ],
)
def test_mistakes_are_named(fitted, changes, message):
    with pytest.raises(InputError, match=message):
        fitted(**changes)


def test_a_refused_event_leaves_the_stream_intact(fitted, unbroken):
    model = fitted()
    for bad in (STREAM[0, :, ::2], STREAM[0, :2], STREAM[:2], STREAM[0] * np.nan, STREAM[0] * 0):
        with pytest.raises(InputError):
            model.step(bad)
    assert run(model) == unbroken


@pytest.mark.parametrize("n_samples", [3, 5, 16, 47])
def test_very_short_and_identical_series_get_finite_scores(fitted, n_samples):
    series = np.random.default_rng(n_samples).normal(size=(8, n_samples))
    for cases in (series, np.tile(series[0], (8, 1))):
        model = fitted([0, 1] * 3, cases[:6], preprocessing=None, query_length_s=None)
        assert all(0 <= model.step(x).score <= 1 for x in cases)


@pytest.mark.parametrize("distance", ["waveform", "spectrogram", "mixed"])
@pytest.mark.parametrize("method", ["anchored", "nearest", "published"])
def test_any_method_with_any_distance_goes_on_after_saving(method, distance, tmp_path):
    X, y, X_stream, y_stream = simulate_sequence(12, 12, 8, before_s=2, after_s=8).split()
    settings = {"epochs": 5, "band_s": 0, "max_training_size": len(X) + 3}
    model = FewSig(method=method, distance=distance, **settings).fit(X, y)
    for index, x in enumerate(X_stream[:5]):
        model.step(x)
        model.teach(index // 2, y_stream[index // 2])
    model.save(tmp_path / "m")
    again = load(tmp_path / "m")
    assert [again.step(x) for x in X_stream[5:]] == [model.step(x) for x in X_stream[5:]]
    state = model._state
    fresh = state.features(state.training.windows, model)
    np.testing.assert_allclose(fresh, state.training.distances, rtol=1e-3, atol=0.02)
