"""Shapelet distances, the detector as an estimator, and its training windows."""

import numpy as np
import pandas as pd
import pytest
import stumpy
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV

from fewquake import InputError, ShapeletDetector, draw_windows, load, simulate_record
from fewquake.shapelets.distances import best_matches
from fewquake.shapelets.joins import candidate_distances

RECORD, EVENTS = simulate_record(1800, 10)
WINDOWS = draw_windows(EVENTS, RECORD, n_noise=14)
X, Y = WINDOWS.X, WINDOWS.y


def naive_join(a, b, length, normalise):
    pieces = [sliding_window_view(x, length) for x in (a, b)]
    if normalise:
        pieces = [p - p[:, :1] for p in pieces]
        pieces = [p - p.mean(axis=1, keepdims=True) for p in pieces]
        pieces = [p / np.where(p.any(axis=1), p.std(axis=1), 1)[:, None] for p in pieces]
    return ((pieces[0][:, None] - pieces[1]) ** 2).sum(axis=-1).min(axis=1)


@pytest.mark.parametrize("normalise", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_distances_equal_the_naive_ones_on_awkward_records(seed, normalise):
    rng = np.random.default_rng(seed)
    n, unit = rng.integers(40, 700), 10.0 ** rng.integers(-9, 9)
    pair, length = rng.normal(size=(2, n)), int(rng.integers(3, 40))
    for row in pair:
        burst, flat, step = (slice(*np.sort(rng.integers(n, size=2))) for _ in range(3))
        row[burst] *= rng.choice([1, 1e3, 1e7])
        row[flat][: n // 3] = rng.choice([0, 2.5])
        row[step] += rng.choice([0, 1e5])
    pair *= unit
    close = {"rtol": 1e-6, "atol": 1e-6 * (1 if normalise else unit**2)}
    joined = candidate_distances(pair, length, normalise)
    for s, t in ((0, 1), (1, 0)):
        expected = naive_join(pair[s], pair[t], length, normalise)
        energies = 0 if normalise else length * sliding_window_view(pair[s], length).var(axis=1)
        assert (
            abs(joined[s, t] - expected) <= close["atol"] + 1e-6 * expected + 1e-13 * energies
        ).all()
        shapelets = list(sliding_window_view(pair[s], length))
        np.testing.assert_allclose(
            best_matches(shapelets, pair[[t]], normalise)[0][0], expected, **close
        )


def test_joins_equal_stumpys_on_flat_stretches_and_after_a_burst():
    pair = np.random.default_rng(0).normal(size=(2, 400))
    pair[0, 200:300], pair[1, 330:380], pair[1, :40] = 0, 3, 1e7 * pair[1, :40]
    joined = candidate_distances(pair, 30, normalise=True)
    # A running sum would carry the burst's rounding errors into the pieces after it.
    theirs = [stumpy.mass(pair[1, i : i + 30], pair[0]).min() ** 2 for i in range(40, 371)]
    np.testing.assert_allclose(joined[1, 0, 40:], theirs, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize(
    "settings", [{}, {"method": "published", "normalise": True, "lengths_s": (1, 4), "exact": True}]
)
def test_the_estimator_contract(settings, tmp_path):
    labels, before = np.where(Y, "Séisme 地震", "noise"), X.copy()
    model = ShapeletDetector(20, random_state=0, **settings).fit(X, labels)
    scores = model.predict_proba(X)
    assert model.score(X, labels) > 0.9 and np.array_equal(X, before)
    assert (model.classes_[scores.argmax(axis=1)] == model.predict(X)).all()
    np.testing.assert_array_equal([model.predict_proba(x[None])[0] for x in X], scores)
    np.testing.assert_array_equal(
        clone(model).set_params(n_jobs=1).fit(X, labels).predict_proba(X), scores
    )
    assert model.predict(1e-9 * X + 1e-4).tolist() == model.predict(X).tolist()
    model.save(tmp_path / "m")
    again = load(tmp_path / "m")
    assert again.get_params() == model.get_params()
    assert again.classify(RECORD).to_csv() == model.classify(RECORD).to_csv()
    assert set(again.classify(RECORD).to_dataframe()["label"]) == {"Séisme 地震"}


def test_the_plain_distance_learns_in_any_unit():
    model = ShapeletDetector(method="published", lengths_s=[2], min_gain=0, random_state=0)
    np.testing.assert_allclose(
        clone(model).fit(1e-12 * X, Y).predict_proba(1e-12 * X), model.fit(X, Y).predict_proba(X)
    )


def test_grid_search_on_one_raw_channel():
    raw = draw_windows(EVENTS, RECORD, n_noise=14, sampling_rate=100, components="Z")
    search = GridSearchCV(
        ShapeletDetector(100, n_trees=20, random_state=0), {"n_shapelets": [2, 9]}, cv=2
    )
    assert search.fit(raw.X[:, 0], raw.y).best_score_ > 0.8


def test_flat_windows_are_noise_and_a_spike_is_too():
    model = ShapeletDetector(random_state=0).fit(X, Y)
    spiked = X[-1].copy()
    spiked[:, 300] += 1e7
    assert model.predict([np.zeros_like(spiked), np.ones_like(spiked), spiked]).tolist() == [0] * 3


@pytest.mark.parametrize(
    ("settings", "windows", "labels", "message"),
    [
        ({}, X, 0 * Y, "exactly two classes"),
        ({}, X[9:], Y[9:], "Too few positives: 1 event"),
        ({}, X[..., :20], Y, "Windows of 1 s are too short"),
        ({}, 0 * X, Y, "No shapelet reaches min_gain=0.05: the best gains 0.000. Check"),
        ({"min_gain": 0.99}, X, np.arange(24) % 2, "Lower min_gain"),
        ({"sampling_rate": 10}, X, Y, "too low for the 4-10 Hz band"),
        ({"components": "Z"}, X, Y, "3 channels, but components is Z"),
        ({"lengths_s": [60]}, X, Y, "at most 30"),
        ({"method": "best"}, X, Y, "one of 'envelope', 'published'"),
        ({"overlap": 1}, X, Y, "overlap must be"),
        ({"n_shapelets": 0}, X, Y, "n_shapelets must be"),
    ],
)
def test_a_failed_fit_names_the_cause(settings, windows, labels, message):
    model = ShapeletDetector(**settings)
    with pytest.raises(InputError, match=message):
        model.fit(windows, labels)
    with pytest.raises(NotFittedError):
        model.classify(RECORD)


def test_drawn_noise_keeps_clear_of_every_row_and_of_itself():
    table = EVENTS.assign(label=pd.array([1, 1, 1, 0, 0] + [None] * 5, "Int64"))
    drawn = draw_windows(table, RECORD, n_noise=1000)
    assert drawn.y[:5].tolist() == [1, 1, 1, 0, 0] and drawn.y.sum() == 3
    starts = drawn.windows["start"][drawn.windows["drawn"]].sort_values()
    assert len(starts) > 10 and starts.diff().dt.total_seconds().min() > 29.9
    for time in EVENTS["time"]:
        assert not (time - starts).dt.total_seconds().between(-29.9, 31.9).any()


def test_pre_cut_files_at_several_stations(tmp_path):
    rows = ["time;label;file"]
    for number, time in enumerate(EVENTS["time"][1:7]):
        onset = RECORD[0].stats.starttime + (time - EVENTS["time"][0].normalize()).total_seconds()
        part = RECORD.slice(onset - 25, onset + 20).copy()
        for trace in part:
            trace.stats.station = f"S{number % 2}"
        part.write(tmp_path / f"{number}.mseed")
        rows.append(f"{onset}; Earthquake ;{number}.mseed")
    (tmp_path / "events.csv").write_text("\n".join(rows))
    drawn = draw_windows(tmp_path / "events.csv", window_s=20)
    assert drawn.y.sum() == 6 and len(drawn.y) >= 10 and drawn.windows["sensor"].nunique() == 2
    (tmp_path / "3.mseed").unlink()
    with pytest.raises(InputError, match="3.mseed, which does not exist"):
        draw_windows(tmp_path / "events.csv")
