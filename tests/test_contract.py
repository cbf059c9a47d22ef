"""What all four estimators promise."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted
from untidy import record

from fewquake import (
    FewSig,
    InputError,
    PhaseClassifier,
    ShapeletDetector,
    SiameseClassifier,
    load,
    sliding_dtw,
)

MODELS = [
    FewSig(sampling_rate=20, random_state=0),
    ShapeletDetector(sampling_rate=20, random_state=0),
    PhaseClassifier(sampling_rate=20, random_state=0),
    SiameseClassifier(sampling_rate=20, random_state=0, n_filters=8, n_folds=2, n_steps=30),
]
LABELS = np.array(["=1+1 <b>x</b>", "Séisme 地震"])


def windows(n, seed):
    """Windows of 20 s, of which every third has an earthquake."""
    stream = record(60 * np.arange(n // 3) + 5, 20 * n, 20, seed=seed)
    X = np.array([trace.data for trace in stream]).reshape(3, n, 400).swapaxes(0, 1).copy()
    X.flags.writeable = False  # Any change to the caller's array is then an error.
    return X, LABELS[(np.arange(n) % 3 == 0).astype(int)]


(X, y), (X_new, y_new) = windows(36, 0), windows(12, 1)


@pytest.fixture(scope="module", params=MODELS, ids=lambda model: type(model).__name__)
def model(request):
    fresh = clone(request.param)
    assert fresh.fit(X, y) is fresh and fresh.get_params() == request.param.get_params()
    return fresh


def test_a_clone_is_unfitted_and_with_its_seed_learns_the_same(model):
    check_is_fitted(model)
    with pytest.raises(NotFittedError):
        (twin := clone(model)).predict(X_new)
    np.testing.assert_array_equal(twin.fit(X, y).predict_proba(X_new), model.predict_proba(X_new))


def test_text_labels_come_back_and_are_mostly_right(model):
    chances = model.predict_proba(X_new)
    assert model.classes_.tolist() == LABELS.tolist() and model.score(X_new, y_new) > 0.9
    np.testing.assert_allclose(chances.sum(axis=1), 1)
    assert (model.classes_[chances.argmax(axis=1)] == model.predict(X_new)).all()


def test_alone_or_in_a_batch_and_without_changing_the_model(model, tmp_path):
    before = pickle.loads(pickle.dumps(model))
    alone = np.vstack([model.predict_proba(x[None]) for x in X_new])
    np.testing.assert_allclose(alone, model.predict_proba(X_new), atol=1e-9)
    np.testing.assert_array_equal(model.predict_proba(X_new), before.predict_proba(X_new))


@pytest.mark.parametrize(("gain", "offset"), [(1e-9, 0), (1e9, 0), (1, 1e8)])
def test_units_change_no_decision(model, gain, offset):
    assert (model.predict(gain * X_new + offset) == model.predict(X_new)).all()


def test_a_saved_model_answers_alike_in_a_new_process(model, tmp_path):
    model.save(tmp_path / "m")
    np.save(tmp_path / "X.npy", X_new)
    program = (
        "import numpy as np, fewquake; model, X = fewquake.load('m'), np.load('X.npy');"
        "np.savez('said', chances=model.predict_proba(X), labels=model.predict(X))"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    with np.load(tmp_path / "said.npz") as said:
        np.testing.assert_array_equal(said["chances"], model.predict_proba(X_new))
        np.testing.assert_array_equal(said["labels"], model.predict(X_new))
    (tmp_path / "half").write_bytes((whole := (tmp_path / "m").read_bytes())[: len(whole) // 2])
    with pytest.raises(InputError, match="cut short"):
        load(tmp_path / "half")


def test_too_few_labels_name_the_remedy(model):
    for labels in (["a"] * 36, ["a"] * 35 + ["b"]):
        with pytest.raises(InputError, match="Label (at least|two)"):
            clone(model).fit(X, labels)


def test_other_windows_are_refused(model):
    for other in (X_new[:, :1], X_new[:, :, :300], np.where(X_new.max() == X_new, np.nan, X_new)):
        with pytest.raises(InputError):
            model.predict(other)


def test_a_hopeless_size_is_refused_before_any_copy(model):
    endless = np.broadcast_to(X[0], (10**8, 3, 400))
    for call in (lambda: clone(model).fit(endless, y), lambda: model.predict(endless)):
        with pytest.raises(InputError, match=r"about [\d,]+ GB. The limit is"):
            call()


def test_too_many_pairs_are_refused():
    endless = np.broadcast_to(X[0], (10**6, 3, 400))
    with pytest.raises(InputError, match="24,000 GB"):
        sliding_dtw(endless, endless, query_start=50, query_length=100, max_shift=5, band=1)
