"""Seeded properties of the sliding distance, against a twin built on dtaidistance."""

import numpy as np
import pytest
from dtaidistance import dtw

from fewquake import InputError, sliding_dtw

SEARCH = {"query_start": 20, "query_length": 60, "max_shift": 18, "band": 2}


def standard(x):
    return (x - x.mean()) / x.std() if np.ptp(x) else np.zeros(len(x))


def twin(a, b, query_start, query_length, max_shift, band):
    def one_way(asker, other, at):
        distances = [
            dtw.distance_fast(
                standard(q[query_start : query_start + query_length]),
                standard(t[at : at + query_length]),
                window=band + 1,
                use_pruning=False,
            )
            for q, t in zip(asker, other, strict=True)
        ]
        return np.average(distances, weights=np.abs(asker).max(axis=1) if asker.any() else None)

    places = range(query_start - max_shift, query_start + max_shift + 1)
    return min(one_way(*pair, at) for pair in ((a, b), (b, a)) for at in places)


def assert_matches_twin(A, B, search):
    expected = [[twin(a, b, **search) for b in B] for a in A]
    np.testing.assert_allclose(sliding_dtw(A, B, **search), expected, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize("seed", range(30))
def test_random_shapes_match_the_twin(seed):
    rng = np.random.default_rng(seed)
    length, shift, channels = (
        rng.integers(12, 90),
        rng.choice([0, 1, 15, 16, 50]),
        rng.integers(1, 4),
    )
    start = shift + rng.integers(0, 5)
    X = rng.normal(size=(5, channels, start + length + shift)) * rng.lognormal(
        size=(5, channels, 1)
    )
    search = {"query_start": start, "query_length": length, "max_shift": shift}
    assert_matches_twin(X[:2], X[2:], {**search, "band": rng.choice([0, 1, 2, 5, 10])})


def test_a_band_wider_than_the_query_is_unconstrained():
    X = np.random.default_rng(0).normal(size=(3, 1, 100))
    assert_matches_twin(X[:1], X[1:], {**SEARCH, "band": 10**6})


@pytest.mark.parametrize(
    "fault", ["burst", "offset", "tiny", "huge", "flat stretch", "dead", "silent"]
)
def test_awkward_amplitudes_match_the_twin(fault):
    X = np.random.default_rng(1).normal(size=(4, 3, 100))
    match fault:
        case "burst":
            X[::2, :, 2:8] *= 1e7
        case "offset":
            X += 1e8
        case "tiny" | "huge":
            X *= 1e-9 if fault == "tiny" else 1e9
        case "flat stretch":
            X[1, :, :75] = 3
        case "dead":
            X[::2, 1] = 0
        case "silent":
            X[0] = 0
    assert_matches_twin(X[:2], X[2:], SEARCH)


def test_symmetry_zero_diagonal_and_memory_layout():
    X = np.random.default_rng(2).integers(-99, 99, (6, 3, 100), dtype=np.int32)
    before, distances = X.copy(), sliding_dtw(X, **SEARCH)
    np.testing.assert_array_equal(distances, distances.T)
    np.testing.assert_array_equal(distances.diagonal(), 0)
    np.testing.assert_array_equal(sliding_dtw(np.asfortranarray(X), X, **SEARCH), distances)
    np.testing.assert_array_equal(X, before)
    assert sliding_dtw(X[:0], X, **SEARCH).shape == (0, 6)


def test_threads_change_nothing(monkeypatch):
    X = np.random.default_rng(3).normal(size=(9, 100))
    whole = sliding_dtw(X, **SEARCH, n_jobs=1)
    monkeypatch.setattr("fewquake.fewsig.dtw._CELLS_PER_PIECE", 1e5)
    np.testing.assert_array_equal(sliding_dtw(X, **SEARCH, n_jobs=3), whole)


def test_a_shifted_scaled_copy_is_at_distance_zero():
    x = np.random.default_rng(4).normal(size=120)
    assert sliding_dtw([x[:100]], [5 * x[18:118] + 2], **SEARCH)[0, 0] < 1e-4
    assert sliding_dtw([x[:100]], [x[20:120]], **SEARCH)[0, 0] > 0.5


@pytest.mark.parametrize(
    "change", [{"band": -1}, {"band": 1.5}, {"max_shift": 21}, {"query_length": 63}, {"n_jobs": 0}]
)
def test_bad_settings_are_refused(change):
    with pytest.raises(InputError):
        sliding_dtw(np.ones((2, 100)), **{**SEARCH, **change})
