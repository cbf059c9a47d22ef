"""PhaseClassifier on awkward windows and records, and through its commands."""

import copy

import numpy as np
import obspy
import pandas as pd
import pytest
from processes import fewquake
from sklearn.base import clone

from fewquake import (
    InputError,
    PhaseClassifier,
    cut_records,
    load,
    phase_windows,
    read_picks,
    scan,
    simulate_phases,
)
from fewquake.dictionary import features
from fewquake.dictionary.decoding import decode_phases
from fewquake.scanning import scanner


@pytest.fixture(scope="module")
def windows():
    return phase_windows(cut_records(*reversed(simulate_phases(15, sampling_rate=40))), 6, 0.5)


@pytest.fixture(scope="module")
def model(windows):
    return windows.fit(PhaseClassifier())


@pytest.fixture(scope="module")
def later():
    return simulate_phases(8, sampling_rate=40, random_state=1)


def test_a_window_gets_one_answer_alone_or_in_a_batch(model, windows):
    X = windows.X[:40].copy()
    alone = np.vstack([model.predict_proba(window[None]) for window in X])
    np.testing.assert_allclose(alone, model.predict_proba(X), atol=1e-9)
    np.testing.assert_array_equal(X, windows.X[:40])


@pytest.mark.parametrize(("gain", "offset"), [(1e-9, 0), (1e9, 0), (1, 1e8)])
def test_units_do_not_matter(model, windows, gain, offset):
    assert (model.predict(windows.X * gain + offset) == model.predict(windows.X)).all()


def test_a_seed_gives_one_model(model, windows):
    again = windows.fit(clone(model).set_params(n_jobs=1))
    np.testing.assert_allclose(again.predict_proba(windows.X), model.predict_proba(windows.X))


def test_prediction_computes_only_the_selected_features(windows, monkeypatch):
    model, asked = windows.fit(PhaseClassifier(n_features=7)), []
    compute = features._in_batch

    def counting(series, features):
        asked.extend(features)
        return compute(series, features)

    monkeypatch.setattr(features, "_in_batch", counting)
    model.predict(windows.X[:3])
    assert len(asked) == 7


def test_flat_windows_are_named_and_teach_nothing(model, windows):
    X, y = np.r_[windows.X, np.full((2, 1, 240), 7.0)], [*windows.y, "P", "S"]
    with pytest.warns(UserWarning, match=f"flat in 2 windows, first Z in case {len(windows.X)}"):
        other = clone(model).fit(X, y, [*windows.groups, "a", "b"])
    np.testing.assert_allclose(other.predict_proba(windows.X), model.predict_proba(windows.X))
    with pytest.warns(UserWarning), pytest.raises(InputError, match="Every window has a flat"):
        clone(model).fit(0 * X, y)


@pytest.mark.parametrize("method", ["calibrated", "published"])
def test_undefined_features_still_give_probabilities(windows, method):
    short = windows.X[..., :40]  # Too short for a trend over chunks of 50 samples.
    assert np.isnan(features.WindowFeatures(40).fit_transform(short)).any()
    model = PhaseClassifier(40, method=method, features="fast", n_atoms=4, n_nonzero=2)
    chances = model.fit(short, windows.y).predict_proba(short)
    np.testing.assert_allclose(chances.sum(axis=1), 1)
    assert len(set(chances.argmax(axis=1))) == 4


def test_missing_samples_are_refused(model, windows):
    X = windows.X[:3].copy()
    X[2, 0, 5] = np.nan
    with pytest.raises(InputError, match="NaN"):
        model.predict(X)


@pytest.mark.parametrize("settings", [{}, {"n_atoms": 50, "n_nonzero": 20}, {"selection": "kl"}])
def test_two_windows_of_each_class_are_enough(windows, settings):
    few = np.concatenate([np.flatnonzero(windows.y == name)[1:3] for name in set(windows.y)])
    few.sort()
    model = PhaseClassifier(40, **settings).fit(windows.X[few], windows.y[few])
    assert model.score(windows.X[few], windows.y[few]) > 0.7


def test_one_class_is_refused(windows):
    with pytest.raises(InputError, match="class"):
        PhaseClassifier(40).fit(windows.X[:9], ["P"] * 9)


@pytest.mark.parametrize(
    "settings",
    [
        {"n_atoms": {"=1+1": 3, "<b>P</b>": 2, "地震": 4, "z": 1}},
        {"method": "published", "features": "fast", "n_atoms": 6, "n_nonzero": 2},
    ],
    ids=["calibrated", "published"],
)
def test_a_saved_model_keeps_its_labels_and_settings(windows, settings, tmp_path):
    names = {"noise": "=1+1", "P": "<b>P</b>", "S": "地震", "after": "z"}
    model = PhaseClassifier(40, order=list(names.values()), **settings)
    model.fit(windows.X, [names[label] for label in windows.y]).save(tmp_path / "m")
    again = load(tmp_path / "m")
    assert again.get_params() == model.get_params() and again.features_ == model.features_
    np.testing.assert_array_equal(again.predict_proba(windows.X), model.predict_proba(windows.X))
    assert set(again.predict_sequence(windows.X, 0.5, windows.groups)) == set(names.values())


@pytest.mark.parametrize("seed", range(5))
def test_a_decoded_s_always_follows_p(seed):
    path = decode_phases(np.random.default_rng(seed).dirichlet([0.3] * 4, 400), overlap=0.5)
    steps = {(a, b) for a, b in zip(path, path[1:], strict=False) if a != b}
    assert (1, 2) in steps and not steps & {(0, 2), (0, 3), (1, 0), (1, 3), (3, 2)}


def test_pieces_and_threads_do_not_change_the_picks(model, later, monkeypatch):
    record, truth = later
    before, whole = copy.deepcopy(record), model.classify(record)
    assert whole.compare(truth, 2).scores()["found"] >= 10 and record == before
    monkeypatch.setattr(scanner, "_PIECE_S", 137)
    assert copy.copy(model).set_params(n_jobs=1).classify(record).to_csv() == whole.to_csv()


def test_a_scan_takes_another_event_cost(model, later, tmp_path):
    model.save(path := tmp_path / "phases.fewquake")
    loud = later[0].copy()
    loud[0].data[20_000:20_200] *= 100
    loud.write(str(record := tmp_path / "record.mseed"))
    usual, strict = (scan(path, record, tmp_path / "out", event_cost=c) for c in (None, 1000))
    assert len(usual.detections) and not len(strict.detections) and not strict.reused
    assert "loudest moment" in strict.notes[0] and strict.notes[0] in strict.report.read_text()


def test_a_gap_is_listed_and_later_times_stay_right(model, later):
    record, truth = later
    start = record[0].stats.starttime
    found = model.classify(record.copy().cutout(start + 225, start + 245))
    assert found.skipped["reason"].tolist() == ["gap"]
    times, whole = (
        np.array([time.timestamp() - start.timestamp for time in picks.to_dataframe()["time"]])
        for picks in (found, model.classify(record))
    )
    assert times[times > 360].tolist() == whole[whole > 360].tolist() != []
    assert not ((times > 215) & (times < 255)).any()


def test_the_demo_picks_and_its_quakeml_reads_back(tmp_path):
    done = fewquake("demo", "phases", "--out", "out", cwd=tmp_path)
    assert done.returncode == 0 and not done.stderr, done.stderr
    assert done.stdout.splitlines()[-1].endswith("report.html")
    table, xml = pd.read_csv(tmp_path / "out/detections.csv"), tmp_path / "out/detections.xml"
    assert table["label"].tolist() == ["P", "S"] * len(obspy.read_events(xml))
    assert read_picks(xml)["time"].tolist() == pd.to_datetime(table["time"]).tolist()
    assert (pd.read_csv(tmp_path / "out/comparison.csv")["outcome"] == "found").sum() > 45


def test_training_counts_what_it_drops_and_derives(later, tmp_path):
    record, picks = later
    record.write(tmp_path / "r.mseed")
    picks.drop(1).query("label != 'coda'").to_csv(tmp_path / "p.csv", index=False)
    command = "train", "phases", "p.csv", "--waveforms", "r.mseed", "--out", "m"
    done = fewquake(*command, cwd=tmp_path)
    for part in ("Dropped: 1", "no S pick", "Records: 7", "Derived labels"):
        assert part in done.stdout, done.stdout + done.stderr
    saved = (tmp_path / "m").read_bytes()
    failed = fewquake(*command, "--window-s", "200", cwd=tmp_path)
    assert failed.returncode and "shorter than a window of 200 s" in failed.stderr
    assert "Traceback" not in failed.stderr and (tmp_path / "m").read_bytes() == saved
