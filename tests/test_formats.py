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

# Each folder holds a run stopped in mid-stream on simulated events, its whole table, and the
# decisions that its own release went on to make. Never regenerate one: add a folder.
STORED = sorted(Path(__file__).with_name("stored").glob("format-*"))


@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.name)
def test_a_stored_run_continues(stored, tmp_path):
    shutil.copy(stored / "model.fewquake", tmp_path)
    assert len(load(tmp_path / "model.fewquake").decisions_) == 5
    filter_aftershocks(stored / "events.csv", tmp_path)
    expected = pd.read_csv(stored / "expected.csv").drop(columns=["score", "votes"])
    pd.testing.assert_frame_equal(
        pd.read_csv(tmp_path / "decisions.csv")[expected.columns], expected, rtol=1e-3
    )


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
