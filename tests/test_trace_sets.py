"""STEAD and SeisBench sets in each of their layouts."""

import h5py
import numpy as np
import pandas as pd
import pytest

from fewquake import InputError, TraceSet, cut_records, phase_windows, simulate_phases, train_phases
from fewquake.data import trace_sets

ZNE = np.random.default_rng(0).normal(size=(3, 6000)).astype("float32")
STEAD = """trace_name,receiver_code,p_arrival_sample,s_arrival_sample,coda_end_sample,trace_category
good,A,700.0,1500.0,[[ 2896.]],earthquake_local
quiet,A,None,None,None,noise
no_s,A,700.0,None,[[2896.]],earthquake_local
swapped,A,1500.0,700.0,[[2896.]],earthquake_local
early_coda,A,700.0,1500.0,[[900.]],earthquake_local
outside,A,700.0,6500.0,None,earthquake_local
wordy,A,soon,1500.0,None,earthquake_local
absent,A,700.0,1500.0,None,earthquake_local
"""


@pytest.mark.parametrize("large", [False, True], ids=["small table", "large table"])
@pytest.mark.parametrize("homes", [("data", "data"), ("earthquake/local", "non_earthquake/noise")])
def test_stead(homes, large, tmp_path, monkeypatch):
    if large:
        monkeypatch.setattr(trace_sets, "_LARGE", 0)
    (tmp_path / "chunk2.csv").write_text(STEAD)
    with h5py.File(tmp_path / "chunk2.hdf5", "w") as file:
        for name in pd.read_csv(tmp_path / "chunk2.csv")["trace_name"][:-1]:
            file[f"{homes[name == 'quiet']}/{name}"] = ZNE[::-1].T
    good, quiet = records = TraceSet(tmp_path / "chunk2.hdf5").read()
    np.testing.assert_array_equal(good.samples, ZNE)
    assert (good.p_s, good.s_s, good.coda_end_s, good.sampling_rate) == (7, 15, 28.96, 100)
    assert set(phase_windows([quiet]).y) == {"noise"}
    assert dict(records.dropped.to_numpy()) == {
        "no_s": "no S pick",
        "swapped": "S is not after P",
        "early_coda": "the coda ends before S",
        "outside": "a pick lies outside the record",
        "wordy": "a pick is not a number",
        "absent": "it is not in the HDF5 file",
    }


def write_seisbench(folder, blocks, rows, chunk="", **data_format):
    pd.DataFrame(rows).to_csv(folder / f"metadata{chunk}.csv", index=False)
    with h5py.File(folder / f"waveforms{chunk}.hdf5", "w") as file:
        for name, block in blocks.items():
            file[f"data/{name}"] = block
        for key, value in data_format.items():
            file[f"data_format/{key}"] = value


def row(name, **more):
    return {"trace_name": name, "trace_p_arrival_sample": 200, "trace_s_arrival_sample": 600} | more


def test_a_row_overrides_data_format_and_chunks_are_joined(tmp_path):
    own = {"trace_component_order": "Z12", "trace_sampling_rate_hz": 40}
    rows = [row("b$0,:3,:5000"), row("b$1,:3,:5000", **own)]
    shared = {"component_order": "ENZ", "sampling_rate": 100}
    write_seisbench(tmp_path, {"b": np.array([ZNE[::-1], ZNE])}, rows, "01", **shared)
    write_seisbench(tmp_path, {"t": ZNE[::-1, :5000].T}, [row("t")], "02", **shared)
    records = TraceSet(tmp_path).read()
    assert [(record.sampling_rate, record.p_s) for record in records] == [
        (100, 2),
        (40, 5),
        (100, 2),
    ]
    for record in records:
        np.testing.assert_array_equal(record.samples, ZNE[:, :5000])


def test_only_the_chosen_traces_are_read(tmp_path, monkeypatch):
    rows = [row(f"b${n},:3,:1000") for n in range(50)]
    block = np.arange(50)[:, None, None] + ZNE[:, :1000]
    write_seisbench(tmp_path, {"b": block}, rows, component_order="ZNE", sampling_rate=100)
    sizes, read = [], h5py.Dataset.__getitem__

    def counting(dataset, place):
        sizes.append(np.size(part := read(dataset, place)))
        return part

    monkeypatch.setattr(h5py.Dataset, "__getitem__", counting)
    traces = TraceSet(tmp_path)
    assert traces.read(["b$31,:3,:1000"])[0].samples.mean().round() == 31
    assert len(traces.read(limit=2)) == 2 and 9000 <= sum(sizes) < 9100
    with pytest.raises(InputError, match="no trace named 'c'"):
        traces.read(["c"])


def test_a_set_that_does_not_state_its_rate_is_not_guessed(tmp_path):
    write_seisbench(tmp_path, {"t": ZNE}, [row("t")], component_order="ZNE")
    with pytest.raises(InputError, match="neither its row nor data_format"):
        phase_windows(TraceSet(tmp_path).read())


def test_a_listed_chunk_that_is_missing_is_named(tmp_path):
    (tmp_path / "metadata2019.csv").write_text("trace_name,trace_p_arrival_sample\na,100\n")
    (tmp_path / "waveforms2019.hdf5").touch()
    (tmp_path / "chunks").write_text("2019\n2020\n")
    with pytest.warns(UserWarning, match="lacks the chunks 2020,"):
        assert len(TraceSet(tmp_path)) == 1


def test_a_truncated_file_is_named(tmp_path):
    write_seisbench(tmp_path, {"t": ZNE}, [row("t")])
    path = tmp_path / "waveforms.hdf5"
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="waveforms.hdf5 is not a whole"):
        TraceSet(tmp_path).read()


def test_a_slice_in_a_name_selects_what_numpy_would():
    rng, array = np.random.default_rng(0), np.arange(9 * 20).reshape(9, 20)
    for _ in range(200):
        first, bounds = (
            rng.integers(-9, 9),
            [*rng.choice([None, 2, 7, -3], 2), rng.choice([None, 2])],
        )
        name = f"b${first}," + ":".join("" if bound is None else str(bound) for bound in bounds)
        np.testing.assert_array_equal(
            array[trace_sets._location(name)[1]], array[first, slice(*bounds)]
        )


def test_training_from_a_set(tmp_path):
    records = cut_records(*reversed(simulate_phases(8, sampling_rate=40)))
    rows = [
        row(f"t{n}", trace_p_arrival_sample=40 * r.p_s, trace_s_arrival_sample=40 * r.s_s)
        for n, r in enumerate(records)
    ]
    blocks = {f"t{n}": record.samples for n, record in enumerate(records)}
    write_seisbench(tmp_path, blocks, rows, component_order="ZNE", sampling_rate=40)
    model, windows = train_phases(tmp_path, tmp_path / "m", limit=6, three_classes=True)
    assert len(set(windows.groups)) == 6 and model.classes_.tolist() == ["P", "S", "noise"]
    found = model.classify(records[0].to_stream()).to_dataframe()
    assert abs(found["time"][0].timestamp() - records[0].start - records[0].p_s) < 1
