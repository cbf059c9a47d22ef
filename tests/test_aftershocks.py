"""The job from files to results: reruns, dropped events and interruptions."""

import shutil

import obspy
import pandas as pd
import pytest
from filelock import FileLock

from fewquake import FewSig, InputError, filter_aftershocks, review_widget, simulate_sequence
from fewquake.app import aftershocks

QUICK = {"min_snr": 1.5}
N_LABELLED = 20


@pytest.fixture
def table(tmp_path):
    path = simulate_sequence(15, 17, 10, before_s=5, after_s=10).write(tmp_path)
    assert pd.read_csv(path)["label"].count() == N_LABELLED
    return path


def edited(table, change):
    rows = pd.read_csv(table, dtype=object)
    change(rows).to_csv(table.with_name("edited.csv"), index=False)
    return table.with_name("edited.csv")


def run(table, out="out", **options):
    return filter_aftershocks(table, table.parent / out, **{**QUICK, **options})


def decisions(table, out="out"):
    return (table.parent / out / "decisions.csv").read_text()


def test_only_new_rows_are_read_and_decided(table):
    run(table, "whole")
    run(edited(table, lambda rows: rows[:30]))
    earlier = decisions(table)
    for file in pd.read_csv(table)["file"][:30]:
        (table.parent / file).unlink()
    assert (run(table).n_new, run(table).n_new) == (12, 0)
    assert decisions(table) == decisions(table, "whole") and decisions(table).startswith(earlier)


@pytest.mark.parametrize("batch", [1, 7])
def test_the_batches_that_windows_are_cut_in_change_nothing(table, batch, monkeypatch):
    # One of the first five aftershocks is lost, so that the model must wait for a later label.
    rows = pd.read_csv(table)
    late = rows.index[rows["truth"] == 1][-2]
    table = edited(table, lambda r: r.assign(label=r["label"].mask(r.index == late, "1")))
    (table.parent / rows["file"][rows["label"] == 1].iloc[0]).unlink()
    run(table, "whole", keep_going=True)
    monkeypatch.setattr(aftershocks, "_BATCH", batch)
    run(table, keep_going=True)
    assert decisions(table) == decisions(table, "whole")

    plain = edited(table.with_name("events.csv"), lambda r: r.drop(index=15))
    run(plain, "batched", keep_going=True)
    monkeypatch.undo()
    run(plain, "at once", keep_going=True)
    assert decisions(table, "batched") == decisions(table, "at once")


def test_neither_truth_nor_later_labels_reach_a_decision(table):
    plain = run(table, "plain").decisions
    assert run(edited(table, lambda rows: rows.drop(columns="truth")), "blind").scores.empty
    assert decisions(table, "blind") == decisions(table, "plain")
    later = run(
        edited(
            table,
            lambda rows: rows.assign(label=rows["truth"].where(rows.index >= 35, rows["label"])),
        )
    )
    pd.testing.assert_frame_equal(later.decisions, plain[: 35 - N_LABELLED])
    assert later.model.training_size_ == len(later.decisions) + N_LABELLED + 7


@pytest.mark.parametrize("options", [{}, {"method": "published", "band_s": 0, "epochs": 20}])
def test_an_interrupted_run_ends_like_an_unbroken_one(table, monkeypatch, options):
    run(table, "whole", review_budget=0.25, **options)
    step = FewSig.step

    def failing_step(model, x):
        if step(model, x).index == 9:
            raise KeyboardInterrupt
        return model.decisions_[-1]

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("fewquake.app.aftershocks._CHECKPOINT_S", 0)
        patch.setattr(FewSig, "step", failing_step)
        run(table, review_budget=0.25, **options)
    assert run(table).n_new == 22 - 9
    answers = [(table.parent / out / "answers.csv").read_text() for out in ("out", "whole")]
    assert answers[0] == answers[1]
    assert decisions(table) == decisions(table, "whole")


def test_dropped_events_keep_a_row_and_late_data_is_decided(table):
    files = [table.parent / file for file in pd.read_csv(table)["file"]]
    shutil.move(files[25], table.parent / "late")
    files[26].write_bytes(b"not miniSEED")
    quiet = obspy.read(files[27])
    for trace in quiet:
        trace.data = trace.data[::-1].copy()
    quiet.write(files[27], format="MSEED")

    first = run(table, keep_going=True).decisions
    dropped = first[first["decided_by"] == "dropped"]
    assert len(first) == 22 and dropped["label"].isna().all()
    for reason, expected in zip(
        dropped["reason"], ["does not exist", "damaged", "SNR"], strict=True
    ):
        assert expected in reason

    shutil.move(table.parent / "late", files[25])
    second = run(table)
    assert second.n_new == 1 and "later event" in second.decisions["reason"][5]
    pd.testing.assert_frame_equal(second.decisions.drop(5), first.drop(5))


def test_waveforms_found_by_time_give_the_same_decisions(table):
    by_name = run(table).decisions
    by_time = run(
        edited(table, lambda rows: rows.drop(columns="file")),
        "b",
        waveforms=table.parent / "waveforms",
    )
    pd.testing.assert_frame_equal(
        by_time.decisions.drop(columns="file"), by_name.drop(columns="file")
    )


def test_user_text_stays_text(table):
    name = "=1+1 <i>地震.mseed"
    shutil.copy(table.parent / pd.read_csv(table)["file"].iloc[-1], table.parent / name)
    result = run(edited(table, lambda rows: rows.assign(file=[*rows["file"][:-1], name])))
    assert decisions(table).endswith(f",'{name}\n")
    assert "=1+1 &lt;i&gt;地震" in result.report.read_text(encoding="utf-8")


def test_changes_by_hand_are_reported_and_kept(table):
    run(table)
    ours = decisions(table)
    (table.parent / "out/decisions.csv").write_text(ours + "check the third one\n")
    notes = run(edited(table, lambda rows: rows.assign(label=["1", *rows["label"][1:]]))).notes
    assert "1 row that came labelled" in notes[0] and "had been edited" in notes[1]
    assert decisions(table) == ours
    assert "third one" in next((table.parent / "out").glob("decisions.edited-*")).read_text()


def test_a_table_with_nothing_to_decide_yet(table):
    result = run(edited(table, lambda rows: rows[:N_LABELLED]))
    assert result.decisions.empty and decisions(table).startswith(
        "time,label,score,decided_by,needs_review"
    )
    assert run(table).n_new == 22


def test_a_busy_or_foreign_folder_is_refused(table, tmp_path):
    run(table)
    with FileLock(tmp_path / "out/.lock"), pytest.raises(InputError, match="Another run"):
        run(table)
    other = simulate_sequence(5, 6, 0, before_s=5, after_s=10, random_state=1).write(
        tmp_path / "other"
    )
    with pytest.raises(InputError, match="different table"):
        filter_aftershocks(other, tmp_path / "out")


def test_an_event_picked_twice_or_picked_again_counts_once(table):
    def moved(rows):
        return rows.assign(time=pd.to_datetime(rows["time"]) + pd.Timedelta(seconds=0.3))

    run(table, "whole")
    assert (
        "Merged 42 rows" in run(edited(table, lambda rows: pd.concat([rows, moved(rows)]))).notes[0]
    )
    assert decisions(table) == decisions(table, "whole")
    assert run(edited(table, moved)).n_new == 0
    with pytest.raises(InputError, match="labels differ"):
        run(edited(table, lambda rows: pd.concat([rows, moved(rows[:1]).assign(label=1)])))


def test_a_run_keeps_to_its_station(table):
    run(edited(table, lambda rows: rows[:-1]))
    last = table.parent / pd.read_csv(table)["file"].iloc[-1]
    stream = obspy.read(last)
    for trace in stream:
        trace.stats.station = "FAR"
    stream.write(last, format="MSEED")
    assert "station SIM" in run(table, station="sim").decisions["reason"].iloc[-1]


def test_labels_filled_in_later_are_learned_once_and_rewrite_nothing(table):
    rows = pd.read_csv(table, dtype=object)
    truth = rows.pop("truth")
    first = run(edited(table, lambda _: rows[:35]), review_budget=0.2)
    log, flagged = decisions(table), N_LABELLED + first.decisions.query("needs_review").index
    assert len(flagged) and "Waiting for review" in first.report.read_text(encoding="utf-8")
    shutil.copytree(table.parent / "out", table.parent / "unanswered")
    unanswered = run(edited(table, lambda _: rows), "unanswered")

    rows.loc[flagged, "label"] = truth[flagged]
    second = run(edited(table, lambda _: rows))
    assert second.decisions["answer"].dropna().tolist() == truth[flagged].astype(int).tolist()
    assert decisions(table).startswith(log) and not second.notes
    assert not second.decisions["score"].equals(unanswered.decisions["score"])

    rows.loc[flagged[0], "label"] = str(1 - int(truth[flagged[0]]))
    for _ in range(2):
        run(edited(table, lambda _: rows))
    answers = pd.read_csv(table.parent / "out/answers.csv")
    assert answers["time"].tolist() == rows["time"][[*flagged, flagged[0]]].tolist()


def test_a_replay_shows_the_model_only_the_truth_it_asked_for(table):
    replay = run(table, "replay", review_budget=0.2)
    unasked = N_LABELLED + replay.decisions.query("not needs_review").index
    assert 0 < len(replay.model.answers_) == 22 - len(unasked)
    blind = edited(table, lambda rows: rows.assign(truth=rows["truth"].drop(unasked)))
    assert run(blind, review_budget=0.2).scores.empty
    assert decisions(table) == decisions(table, "replay")


def test_a_late_answer_reads_its_waveform_again(table):
    run(edited(table, lambda rows: rows.drop(columns="truth")), max_training_size=N_LABELLED)
    rows = pd.read_csv(table, dtype=object)
    rows.loc[N_LABELLED, "label"] = "0"
    waveform = table.parent / rows["file"][N_LABELLED]
    hidden = waveform.rename(table.parent / "hidden")
    with pytest.raises(InputError, match="cannot be learned"):
        run(edited(table, lambda _: rows))
    hidden.rename(waveform)
    assert run(edited(table, lambda _: rows)).model.answers_ == {0: 0}


def test_a_setting_of_the_other_method_is_pointed_out(table):
    assert run(table, min_votes=3).notes == ["Only the published method uses min votes."]


def test_slips_that_would_spoil_a_run_are_refused(table):
    result, out = run(table, review_budget=0.2), table.parent / "out"
    stored = (out / "model.fewquake").read_bytes()
    with pytest.raises(InputError, match="own guesses"):
        filter_aftershocks(out / "decisions.csv", out)
    with pytest.raises(InputError, match="belongs to a run"):
        result.model.save(out / "model.fewquake")
    assert (out / "model.fewquake").read_bytes() == stored

    (out / "answers.csv").write_text("an answer in the wrong place")
    assert "answers.csv had been edited" in run(table).notes[0]
    assert "wrong place" in next(out.glob("answers.edited-*")).read_text()


def test_the_table_and_the_answers_cannot_part_in_silence(table):
    rows = pd.read_csv(table, dtype=object).drop(columns="truth")
    first = run(edited(table, lambda _: rows), review_budget=0.2)
    flagged = N_LABELLED + first.decisions.query("needs_review").index
    _, buttons, _ = review_widget(table.parent / "out").children
    buttons.children[0].click()
    rows.loc[flagged[0], "label"] = "1"
    run(edited(table, lambda _: rows))
    buttons.children[3].click()
    notes = run(edited(table, lambda _: rows.drop(flagged[1]))).notes
    assert "overrules the table in 1 row" in notes[0] and "no longer has 1 event" in notes[1]
