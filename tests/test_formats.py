"""Stored files of every released format version keep opening; other files are refused."""

import io
import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fewquake import InputError, filter_aftershocks, load

# Each folder holds a table of simulated events and, for each method, a run stopped in mid-stream
# with the decisions that its own release went on to make. Its detect folder holds a detector,
# a record and their scan, and its phases and types folders the like.
# Never regenerate one: add a folder.
PICKERS = sorted(Path(__file__).parent.glob("stored/*/phases"))
NAMERS = sorted(Path(__file__).parent.glob("stored/*/types"))
DETECTORS = sorted(path.parent for path in Path(__file__).parent.glob("stored/*/*/scan.fewquake"))
STORED = sorted(path.parent for path in Path(__file__).parent.glob("stored/*/*/model.fewquake"))


@pytest.mark.parametrize("stored", STORED, ids=lambda path: f"{path.parent.name}-{path.name}")
def test_a_stored_run_continues(stored, tmp_path):
    shutil.copy(stored / "model.fewquake", tmp_path)
    model = load(tmp_path / "model.fewquake")
    assert (len(model.decisions_), len(model.answers_), len(model.awaiting_review_)) == (5, 1, 1)
    model.teach(model.awaiting_review_[0].index, 0)
    filter_aftershocks(stored.parent / "events.csv", tmp_path)
    expected = pd.read_csv(stored / "expected.csv").drop(columns=["score", "votes"])
    pd.testing.assert_frame_equal(
        pd.read_csv(tmp_path / "decisions.csv")[expected.columns], expected, rtol=1e-3
    )


@pytest.mark.parametrize("stored", DETECTORS, ids=lambda path: path.parent.name)
def test_a_stored_detector_and_its_scan_open(stored):
    scan, detector = load(stored / "scan.fewquake"), load(stored / "detector.fewquake")
    assert scan.to_csv() == (stored / "detections.csv").read_text()
    assert (
        scan.skipped["reason"].tolist() == ["gap"]
        and len(scan.plot().lines[0].get_xdata()) == len(scan) > 2
    )
    assert detector.classify(stored / "record.mseed").compare(scan, 0.5).scores()["found"] == len(
        scan
    )


@pytest.mark.parametrize("stored", PICKERS, ids=lambda path: path.parent.name)
def test_a_stored_phase_classifier_and_its_picks_open(stored):
    picks, model = load(stored / "picks.fewquake"), load(stored / "phases.fewquake")
    assert picks.to_csv() == (stored / "detections.csv").read_text()
    assert len(picks.to_catalog()) == 2 and len(model.features_) == 40
    again, before = model.classify(stored / "record.mseed").to_dataframe(), picks.to_dataframe()
    pd.testing.assert_frame_equal(again, before, atol=0.02)


@pytest.mark.parametrize("stored", NAMERS, ids=lambda path: path.parent.name)
def test_a_stored_siamese_model_and_its_events_open(stored):
    events, model = load(stored / "events.fewquake"), load(stored / "types.fewquake")
    assert events.to_csv() == (stored / "detections.csv").read_text() and len(events) > 1
    assert model.anchors_["label"].iloc[-1] == "rockfall" and len(model.cases_) == 28
    again = model.classify(stored / "record.mseed").to_dataframe()
    pd.testing.assert_frame_equal(again, events.to_dataframe(), atol=0.02)


@pytest.mark.parametrize("name", ["whitened", "nearest", "judged"])
def test_a_stored_model_of_format_2_keeps_its_answers(name):
    folder = Path(__file__).parent / "stored/format-2/windows"
    model, stored = load(folder / f"{name}.fewquake"), np.load(folder / "answers.npz")
    np.testing.assert_allclose(model.predict_proba(stored["X"]), stored[name], atol=0.01)
    if name != "judged":
        scores = [model.step(x).score for x in stored["X"]]
        np.testing.assert_allclose(scores, stored[f"{name} steps"], atol=0.01)
        assert len(model.decisions_) == 3 + len(scores)


def altered(tmp_path, manifest=None, entries=None):
    with zipfile.ZipFile(STORED[0] / "model.fewquake") as source:
        content = {name: source.read(name) for name in source.namelist()}
    content["manifest.json"] = json.dumps(json.loads(content["manifest.json"]) | (manifest or {}))
    with zipfile.ZipFile(tmp_path / "m", "w") as target:
        for name, body in (content | (entries or {})).items():
            target.writestr(name, body)
    return tmp_path / "m"


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ({"version": 99}, "version 99"),
        ({"kind": "load"}, "'load' model"),
        ({"content": {}}, "damaged"),
    ],
)
def test_a_foreign_manifest_is_refused(manifest, message, tmp_path):
    with pytest.raises(InputError, match=message):
        load(altered(tmp_path, manifest))


def test_a_pickled_array_is_refused(tmp_path):
    pickled = io.BytesIO()
    np.save(pickled, np.array([{}]), allow_pickle=True)
    with pytest.raises(InputError, match="damaged"):
        load(altered(tmp_path, entries={"arrays/0.npy": pickled.getvalue()}))
