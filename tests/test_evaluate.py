"""`fewquake evaluate` on files, and what must hold for its contests to be fair."""

import numpy as np
import pandas as pd
import pytest
from processes import fewquake
from sklearn.base import BaseEstimator, ClassifierMixin

from fewquake import (
    InputError,
    evaluate,
    simulate_phases,
    simulate_record,
    simulate_sequence,
    simulate_types,
)
from fewquake.app.comparison import type_contest
from fewquake.app.contest import Entrant, record_contest
from fewquake.core.metrics import macro_f1, totals
from fewquake.data.tasks import TypeTask

COLUMNS = ["method", "n_labels", "trial", "measure", "value"]
QUICK = ["--out", "out", "--size", "5", "--trials", "2", "--jobs", "1"]
SIMULATORS = {
    "detect": simulate_record,
    "phases": lambda: simulate_phases(12),
    "types": lambda: simulate_types(8),
}


def files_for(job, folder, n_rows=None):
    if job == "aftershocks":
        table = simulate_sequence(15, 20, 15, before_s=3, after_s=9).write(folder)
        pd.read_csv(table)[:n_rows].to_csv(table, index=False)
        return [job, table]
    record, labels = SIMULATORS[job]()
    record.write(folder / "record.mseed")
    columns = ["time"] if job == "detect" else labels.columns.intersection(["time", "label"])
    labels[columns][:n_rows].to_csv(folder / "labels.csv", index=False)
    return [job, "labels.csv", "--waveforms", "record.mseed"]


@pytest.mark.parametrize(
    ("job", "measure", "methods"),
    [
        ("aftershocks", "MCC", []),
        ("detect", "F1", ["STA/LTA and AIC", "published"]),
        ("phases", "F1", ["default", "STA/LTA and ar_pick"]),
        ("types", "macro F1", ["kernel", "pooled forest"]),
    ],
)
def test_each_job_writes_its_scores_and_its_report(job, measure, methods, tmp_path):
    chosen = [word for method in methods for word in ("--method", method)]
    done = fewquake("evaluate", *files_for(job, tmp_path), *QUICK, *chosen, cwd=tmp_path)
    assert done.returncode == 0 and not done.stderr, done.stderr
    scores = pd.read_csv(tmp_path / "out/scores.csv")
    assert list(scores) == COLUMNS and set(scores["measure"]) == {measure}
    assert len(scores) == 2 * (len(methods) or 5) and scores["value"][:2].mean() > 0.4
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "could not be trained" not in page and 'src="http' not in page
    assert ("Recall at equal numbers" in page) == (job in ("detect", "phases"))
    assert done.stdout.splitlines()[-2].startswith(("Use ", "Try ", "Either "))


@pytest.mark.parametrize("job", ["aftershocks", *SIMULATORS])
def test_too_few_labels_get_one_message(job, tmp_path):
    done = fewquake("evaluate", *files_for(job, tmp_path, 8), *QUICK, cwd=tmp_path)
    assert done.returncode == 2 and done.stderr.startswith("Error: Too few labels to test on")
    assert done.stderr.count("\n") == 1 and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"methods": ["oracle"]}, "'STA/LTA'"),
        ({"measure": "MCC"}, "'recall at equal numbers'"),
        ({"test_from": "noon"}, "test_from must be like"),
        ({"test_from": "2030-01-01"}, "Too few labels to test on: 40 usable before"),
        ({"sizes": [0]}, "A number of labels"),
        ({"review_budget": 0.1}, "no setting review_budget"),
    ],
)
def test_a_wrong_option_is_named(options, message, tmp_path):
    record, events = simulate_record()
    with pytest.raises(InputError, match=message):
        evaluate("detect", events[["time"]], tmp_path, record, **options)


def test_another_job_s_folder_is_left_alone(tmp_path):
    (tmp_path / "decisions.csv").touch()
    with pytest.raises(InputError, match="holds the results of fewquake aftershocks"):
        evaluate("types", "labels.csv", tmp_path)


class Spy(ClassifierMixin, BaseEstimator):
    """Notes which windows it is shown. Each window holds its own number."""

    seen = []

    def __init__(self, fails=False):
        self.fails = fails

    def fit(self, X, y):
        if self.fails:
            raise InputError("Nothing <b>parts</b> the classes.")
        self.taught_, self.answer_ = X[:, 0, 0].astype(int), y[0]
        return self

    def predict(self, X):
        self.seen.append((self.taught_, X[:, 0, 0].astype(int)))
        return np.full(len(X), self.answer_)


def numbered_task():
    X, y = np.arange(60.0)[:, None, None] + np.zeros((1, 100)), np.array(["=a", "<b>"] * 30)
    splits = [(np.arange(40), np.arange(40, 60)), (np.arange(20, 60), np.arange(20))]
    return TypeTask(X + np.arange(100) % 2, y, np.arange(60), 50, splits)


def test_every_method_gets_the_same_draws_and_never_the_test(tmp_path):
    Spy.seen.clear()
    models = {"one": Spy(), "two": Spy()}
    options = {"models": models, "methods": list(models), "sizes": [5, 10], "trials": 3}
    evaluate("types", numbered_task(), tmp_path, n_jobs=1, **options)
    draws = pd.Series([tuple(taught) for taught, _ in Spy.seen]).value_counts()
    assert len(draws) == 6 and (draws == 2).all()
    assert not any(set(taught) & set(tested) for taught, tested in Spy.seen)


def test_a_method_that_cannot_be_trained_is_reported_and_text_stays_text(tmp_path):
    models = {"sound": Spy(), "=broken": Spy(fails=True)}
    options = {"models": models, "sizes": [5], "trials": 2, "n_jobs": 1}
    result = evaluate("types", numbered_task(), tmp_path, methods=list(models), **options)
    assert "=broken could not be trained on 2 of 2 draws" in result.notes[-1]
    assert "<b>parts" not in result.report.read_text(encoding="utf-8")
    assert "\n'=broken," in (tmp_path / "scores.csv").read_text()
    with pytest.raises(InputError, match="parts"):
        evaluate("types", numbered_task(), tmp_path, methods=["=broken"], **options)


def test_records_of_one_event_stay_on_one_side():
    record, events = simulate_types(8)
    other = record.copy()
    for trace in other:
        trace.stats.station = "TWIN"
    stations = record[0].stats.station, "TWIN"
    both = pd.concat(events[["time", "label"]].assign(station=name) for name in stations)
    task = type_contest(both, record + other).task
    assert len(task.y) == 64 and sorted(np.concatenate([t for _, t in task.splits])) == [*range(64)]
    assert not any(set(task.groups[pool]) & set(task.groups[test]) for pool, test in task.splits)


def test_picking_everything_gains_nothing():
    record, events = simulate_record()
    contest = record_contest("detect", events[["time"]], record)
    listed = contest.listed()["seconds"].to_numpy()

    def scores(seconds):
        picks = np.c_[seconds, np.zeros(len(seconds)), np.ones(len(seconds))]
        contest.entrants["toy"] = Entrant("", lambda *_: lambda piece: (picks, picks))
        return [macro_f1(totals(own))[0] for own in contest.run("toy", 5, 0, 0).tallies.values()]

    assert scores(listed + 1)[:2] == [1, 1] and scores(listed + 3)[:2] == [0, 0]
    assert scores(listed.repeat(2))[0] == pytest.approx(2 / 3) and scores([])[:2] == [0, 0]
    assert max(scores(np.arange(0.0, 1800))) < 0.15
