"""The fast features and ReliefF, against the libraries that they stand in for."""

import numpy as np
import pandas as pd
import pytest
from skrebate import ReliefF
from tsfresh import extract_features
from tsfresh.feature_extraction.settings import from_columns

from fewquake.dictionary import features
from fewquake.dictionary.features import WindowFeatures
from fewquake.dictionary.relieff import relieff_scores
from fewquake.dictionary.series import _Series


def awkward_windows(length):
    noise = np.random.default_rng(length).normal(size=(6, length))
    spike = noise[5] + 1e4 * (np.arange(length) == length // 3)
    kinds = [noise[0], noise[1].cumsum(), noise[2].round(), noise[3].clip(-0.5, 0.5), spike]
    return np.array([*kinds, noise[4] * np.exp(-np.arange(length) / 20)])[:, None]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("normalise", [True, False])
@pytest.mark.parametrize("length", [12, 37, 100, 250, 601])
def test_tsfresh_makes_the_same_values_from_the_column_names(length, normalise):
    X = awkward_windows(length)
    step = WindowFeatures(100, normalise=normalise).fit(X)
    names, batch = list(step.get_feature_names_out()), _Series(X, 100, "Z", normalise)
    settings = from_columns(names)
    long = pd.concat(
        pd.DataFrame({"id": case, "kind": kind, "value": row})
        for kind in settings
        for case, row in enumerate(batch[kind])
    )
    theirs = extract_features(
        long,
        kind_to_fc_parameters=settings,
        column_id="id",
        column_kind="kind",
        column_value="value",
        n_jobs=0,
        disable_progressbar=True,
    )
    ours = pd.DataFrame(step.transform(X), columns=names)
    agrees = np.isclose(ours, theirs[names], rtol=1e-6, atol=1e-7, equal_nan=True)
    assert [(case, names[column]) for case, column in np.argwhere(~agrees)] == []


def test_a_second_request_comes_from_the_cache(tmp_path, monkeypatch):
    X = awkward_windows(60)
    step = WindowFeatures(100, "efficient", cache=tmp_path).fit(X)
    first, names = step.transform(X), step.get_feature_names_out()
    monkeypatch.setattr(features, "_by_tsfresh", lambda *_, **__: pytest.fail("computed again"))
    some = step.set_params(columns=names[::7]).fit_transform(X[::-1])
    np.testing.assert_array_equal(some, first[::-1, ::7])
    with pytest.raises(pytest.fail.Exception):
        step.transform(X[..., ::-1])


@pytest.mark.parametrize("seed", range(12))
def test_relieff_gives_the_scores_of_skrebate(seed):
    rng = np.random.default_rng(seed)
    n, n_classes, k = rng.integers(30, 90), rng.integers(2, 5), int(rng.choice([1, 5, 100]))
    y = np.r_[0:n_classes, 0:n_classes, rng.geometric(0.5, n - 2 * n_classes) % n_classes]
    X = rng.lognormal(size=(n, 8)) * 10.0 ** rng.integers(-6, 6, 8)
    X[:, 0] *= 1 + y
    if seed % 2:
        X = np.c_[X, rng.integers(3, size=(n, 2))]
    theirs = ReliefF(n_neighbors=k).fit(X, y).feature_importances_
    np.testing.assert_allclose(relieff_scores(X, y, k), theirs, atol=1e-12)
    shuffled = rng.permutation(n)
    np.testing.assert_allclose(relieff_scores(X[shuffled], y[shuffled], k, n_jobs=1), theirs, 1e-9)
