"""SiameseClassifier's promises, and its commands. The networks are small, to be quick."""

import copy
import os
import pickle
import subprocess
import sys
import zipfile

import numpy as np
import obspy
import pandas as pd
import pytest
from processes import fewquake, installed_fewquake
from sklearn.base import clone

from fewquake import InputError, SiameseClassifier, load, simulate_types, type_windows
from fewquake.scanning import scanner
from fewquake.siamese.folds import _learn, _Plan
from fewquake.siamese.training import _Recipe

SMALL = {"n_filters": 8, "n_folds": 2, "n_steps": 60}


@pytest.fixture(scope="module")
def simulated():
    record, events = simulate_types(8, sampling_rate=100)
    return record, events, type_windows(events, record, window_s=10)


@pytest.fixture(scope="module")
def model(simulated):
    return simulated[2].fit(SiameseClassifier(**SMALL))


def test_a_seed_gives_the_same_model_twice(model, simulated):
    windows = simulated[2]
    again, other = (windows.fit(clone(model).set_params(random_state=s)) for s in (0, 1))
    np.testing.assert_array_equal(again.embed(windows.X), model.embed(windows.X))
    assert again.cases_.equals(model.cases_)
    assert not np.allclose(other.embed(windows.X), model.embed(windows.X))


def test_a_saved_model_and_its_keras_file_embed_alike_in_a_new_process(model, simulated, tmp_path):
    X = simulated[2].X[:5]
    model.save(tmp_path / "m")
    np.save(tmp_path / "X.npy", X)
    zipfile.ZipFile(tmp_path / "m").extract("encoder.keras", tmp_path)
    program = """
import numpy as np, fewquake, keras
np.save("ours.npy", fewquake.load("m").embed(np.load("X.npy")))
encoder = keras.saving.load_model("encoder.keras", safe_mode=True)
assert "Lambda" not in encoder.to_json()
np.save("theirs.npy", encoder(np.ones((1, 65, 66, 3))))
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    np.testing.assert_array_equal(np.load(tmp_path / "ours.npy"), model.embed(X))
    expected = model.encoder_(np.ones((1, 65, 66, 3)))
    np.testing.assert_allclose(np.load(tmp_path / "theirs.npy"), expected, atol=1e-5)
    assert load(tmp_path / "m").cases_.equals(model.cases_)


def test_units_and_offsets_do_not_matter(model, simulated):
    X = simulated[2].X
    for other in (1e-9 * X, 1e9 * X, (X + 1e8).astype(np.float64)):
        np.testing.assert_allclose(model.dissimilarity(other), model.dissimilarity(X), atol=1e-3)
    assert np.isfinite(model.predict_proba(np.zeros_like(X[:1]))).all()


def test_an_added_class_keeps_the_old_answers_and_any_label(model, simulated, tmp_path):
    X, grown = simulated[2].X, pickle.loads(pickle.dumps(model))
    hum = np.sin(np.arange(1000) * 2.0) + np.random.default_rng(0).normal(0, 0.1, (3, 3, 1000))
    grown.add_class(hum, ("a", 1)).save(tmp_path / "m")
    grown = load(tmp_path / "m")
    old = [grown.classes_.tolist().index(label) for label in model.classes_]
    np.testing.assert_array_equal(grown.dissimilarity(X)[:, old], model.dissimilarity(X))
    assert grown.predict(hum).tolist() == [("a", 1)] * 3
    assert grown.anchors_["case"].tolist()[-3:] == [-1] * 3
    with pytest.raises(InputError, match="has a class"):
        grown.add_class(hum, "rockfall")


def test_unknown_follows_its_fence(model, simulated):
    X, fenced = simulated[2].X, copy.copy(model)
    assert set(fenced.set_params(max_dissimilarity=0).predict(X, True)) == {"unknown"}
    assert "unknown" not in fenced.predict(X)
    assert (fenced.set_params(max_dissimilarity=1).predict(X, True) == model.predict(X)).all()


@pytest.mark.parametrize("better", [4, 10])
def test_the_held_out_events_choose_where_training_stops(monkeypatch, better):
    scores = iter([better == 4, better == 10])
    monkeypatch.setattr("fewquake.siamese.folds._Study.score", lambda *_: next(scores))
    rng, places = np.random.default_rng(0), np.arange(8) % 2
    images, recipe = rng.normal(size=(8, 65, 66, 1)).astype("float32"), _Recipe(1, 2, n_steps=10)
    learned = _learn(images, places, np.arange(8), recipe, _Plan(2, True, 2, False, 4), rng)
    assert learned.committee.recipe.n_steps == better and len(learned.committee.members) == 2


def test_the_published_method_keeps_one_network_and_one_anchor():
    record, events = simulate_types(10, sampling_rate=100)
    windows = type_windows(events, record, window_s=10, n_background=0)
    once, twice = (
        SiameseClassifier(100, method="published", retrain_on_middle=again, **SMALL).fit(
            windows.X, windows.y
        )
        for again in (False, None)
    )
    assert twice.embed(windows.X).shape == (40, 64) and len(twice.anchors_) == 4
    assert twice.score(windows.X, windows.y) > 0.6
    assert not np.allclose(once.embed(windows.X), twice.embed(windows.X))


def test_two_identical_windows_of_each_class_train_without_nan():
    X = np.random.default_rng(0).normal(size=(2, 200)).repeat(2, axis=0)
    tiny = SiameseClassifier(50, distance="euclidean", n_filters=2, n_steps=5, dropout=0)
    assert np.isfinite(tiny.set_params(max_shift_s=0).fit(X, [7, 7, 9, 9]).embed(X)).all()


def test_a_scan_does_not_depend_on_its_pieces(model, simulated, monkeypatch):
    record, events, _ = simulated
    whole = model.classify(record)
    assert whole.compare(events).scores()["recall"] > 0.7
    monkeypatch.setattr(scanner, "_PIECE_S", 170)
    parts = model.classify(record).to_dataframe()
    pd.testing.assert_frame_equal(parts, whole.to_dataframe(), atol=0.02)


def test_annotate_has_a_trace_for_each_class(model, simulated):
    record, events, _ = simulated
    onset = obspy.UTCDateTime(events.query("label == 'earthquake'").nlargest(1, "snr").time.item())
    scores = model.annotate(record.slice(onset - 21, onset + 20))
    assert sorted(t.stats.channel for t in scores) == [f"HH_{name}" for name in model.classes_]
    calm = scores.select(channel="HH_background")[0].data
    assert calm[500] > 0.5 > calm[2500]


def test_the_commands(tmp_path):
    record, events = simulate_types(6, sampling_rate=100)
    record.write(tmp_path / "day.mseed")
    events["label"] = events["label"].replace({"rockfall": "=1+1", "earthquake": "<b>Séisme</b>"})
    events.loc[23, "label"] = ""
    events.to_csv(tmp_path / "events.csv", index=False)
    options = ["--waveforms", "day.mseed", "--n-steps", "30", "--out", "t.fewquake"]
    done = fewquake("train", "types", "events.csv", *options, cwd=tmp_path)
    assert done.returncode == 0 and not done.stderr, done.stderr
    proposed = pd.read_csv(tmp_path / "t-proposed.csv")
    assert proposed[["row", "source"]].to_numpy().tolist() == [[25, "model-labelled"]]

    options = ["--catalogue", "events.csv", "--out", "o"]
    done = fewquake("scan", "t.fewquake", "day.mseed", *options, cwd=tmp_path)
    assert "misnamed" in done.stdout and not done.stderr, done.stderr
    found = pd.read_csv(tmp_path / "o/detections.csv")
    assert {"'=1+1", "<b>Séisme</b>"} <= set(found["label"])
    assert len(obspy.read_events(tmp_path / "o/detections.xml")) == len(found)
    assert "<b>Séisme" not in (tmp_path / "o/report.html").read_text()
    assert "listed" in pd.read_csv(tmp_path / "o/comparison.csv")


def test_without_tensorflow_the_rest_works_and_this_says_how_to_install(tmp_path, monkeypatch):
    for name in ("tensorflow", "keras"):
        (tmp_path / f"{name}.py").write_text(f"raise ModuleNotFoundError('No module {name}')")
    monkeypatch.setenv("PYTHONPATH", os.fspath(tmp_path))
    done = installed_fewquake("demo", "types", "--out", "t", cwd=tmp_path)
    assert done.returncode == 2 and 'pip install "fewquake[siamese]"' in done.stderr
    assert "Traceback" not in done.stderr
    assert installed_fewquake("demo", "detect", "--out", "d", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("method", ["kernel", "logistic", "forest"])
def test_a_learner_without_networks_does_the_whole_job(method, simulated, tmp_path):
    record, events, windows = simulated
    known = windows.y != "rockfall"
    model = SiameseClassifier(100, method=method, n_folds=2, onset_s=windows.onset_s)
    model.fit(windows.X[known], windows.y[known]).add_class(windows.X[~known], "rockfall")
    assert model.score(windows.X, windows.y) > 0.95 and model.fold_scores_.mean(axis=None) > 0.6
    model.save(tmp_path / "m")
    np.testing.assert_allclose(
        load(tmp_path / "m").predict_proba(windows.X), model.predict_proba(windows.X)
    )
    first = model.anchors_["case"][0]
    np.testing.assert_allclose(
        model.embed(windows.X[known][[first]])[0], model._found.anchors["embedding"][0], atol=1e-3
    )
    assert model.classify(record).compare(events).scores()["recall"] > 0.6
    assert not any(hasattr(model, name) for name in ("encoder_", "history_", "threshold_scores_"))


def test_a_learner_without_networks_trains_and_scans_without_tensorflow(simulated, tmp_path):
    record, events, _ = simulated
    record.write(tmp_path / "record.mseed")
    events[["time", "label"]].to_csv(tmp_path / "events.csv", index=False)
    program = """
import sys
sys.modules["tensorflow"] = sys.modules["keras"] = None
from fewquake.app.cli import cli_app
train = "train types events.csv --waveforms record.mseed --window-s 10 --method kernel --out m"
for command in train, "scan m record.mseed --out found":
    cli_app(command.split(), standalone_mode=False)
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert pd.read_csv(tmp_path / "found/detections.csv")["label"].nunique() >= 3
