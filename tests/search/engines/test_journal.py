"""The file for optuna-dashboard, read back with optuna's own storage."""

import numpy as np
import optuna
import pytest
from optuna.storages.journal import JournalFileBackend, JournalStorage

from synth.search.engines import Legend, Task, journal, make_engine

METALS = np.array(["Al", "steel", "titanium"])
LEGEND = Legend(
    lambda points: {"width [mm]": 1 + points[:, 0] / 100, "metal": METALS[points[:, 1]]},
    {"stroke [um]": -1e6, "mass [g]": 1e3},
)


def engine_in(folder):
    return make_engine(
        "optuna-tpe", Task((901, 3), (True, False), 2, 1, 1, slow=True, folder=folder, legend=LEGEND)
    )


def step(engine):
    points = engine.ask()
    width = 1 + points[:, :1] / 100
    engine.tell(points, width * [-1e-6, 2e-3], width - 6)
    return points


def opened(folder):
    return optuna.load_study(
        study_name=None, storage=JournalStorage(JournalFileBackend(str(folder / "optuna.log")))
    )


def test_it_shows_the_studys_own_names_units_and_directions(tmp_path):
    engine = engine_in(tmp_path)
    points = np.vstack([step(engine), step(engine)])
    study = opened(tmp_path)
    assert study.metric_names == ["stroke [um]", "mass [g]"]
    assert [each.name for each in study.directions] == ["MAXIMIZE", "MINIMIZE"]
    assert [trial.params["metal"] for trial in study.trials] == METALS[points[:, 1]].tolist()
    for trial in study.trials:
        assert trial.values == pytest.approx(trial.params["width [mm]"] * np.array([1, 2]))
    assert len(study.best_trials) == (points[:, 0] <= 500).sum()
    # Where optuna-dashboard looks for feasibility.
    assert [trial.system_attrs["constraints"][0] <= 0 for trial in study.trials] == list(points[:, 0] <= 500)


def test_a_failed_design_is_a_failed_trial_and_not_a_huge_value(tmp_path):
    engine = engine_in(tmp_path)
    engine.tell(engine.ask()[:2], np.array([[1.0, 1.0], [1e30, 1e30]]), np.array([[0.0], [1e3]]))
    assert [trial.state.name for trial in opened(tmp_path).trials] == ["COMPLETE", "FAIL"]


def test_a_kill_leaves_no_torn_running_or_repeated_trial(tmp_path):
    engine = engine_in(tmp_path)
    step(engine)
    state = engine.state()
    lost = step(engine)
    with (tmp_path / "optuna.log").open("ab") as file:
        file.write(b'{"op_code": 4, "worker')
    (tmp_path / "optuna.log.lock").touch()
    resumed = engine_in(tmp_path)
    resumed.restore(state)
    assert len(opened(tmp_path).trials) == 8
    np.testing.assert_array_equal(step(resumed), lost)
    assert [trial.state.name for trial in opened(tmp_path).trials] == ["COMPLETE"] * 16


@pytest.mark.parametrize(("kept_bytes", "trials"), [(slice(0), 8), (slice(-20), 15)])
def test_a_file_that_lost_its_end_stays_readable(tmp_path, kept_bytes, trials):
    engine = engine_in(tmp_path)
    step(engine)
    path = tmp_path / "optuna.log"
    path.write_bytes(path.read_bytes()[kept_bytes])
    step(engine)
    assert len(opened(tmp_path).trials) == trials


def test_it_stops_growing_at_its_cap(tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "MOST_TRIALS", 11)
    engine = engine_in(tmp_path)
    for _ in range(3):
        step(engine)
    assert len(opened(tmp_path).trials) == 11
