"""`synth select` and `synth tolerance`, and how a run's outcome is printed."""

import json

import pytest

from synth import load_run

STUDY = """
problem = "stages.py:LeafGuide"
[tolerances]
length = "0.1 mm"
"material.youngs_modulus" = { normal = "3 %" }
[search]
evaluations = 3000
"""
ROBUST = '[requirements]\nresonance = ">= 20 Hz"\nyield = ">= 99 %"\n'


@pytest.fixture
def started(synth, workbench):
    def start(more="", *flags):
        (workbench / "leaf.toml").write_text(STUDY + more, encoding="utf-8")
        return synth("run", "leaf.toml", "--out", "run", *flags)

    return start


def test_select_repeats_the_runs_pick_without_the_problems_code(synth, started, workbench):
    first = started(ROBUST, "--json").json
    (workbench / "stages.py").write_text("raise SystemExit('this must not run')", encoding="utf-8")
    assert synth("select", "run", "--json").json == first
    picked = synth("select", "run", "--metric", "stiffness", "--highest", "--count", 2, "--json").json
    assert len(picked) == 2 and picked[0]["reason"] == "highest stiffness" and picked[0]["sensitivities"]
    assert picked[0]["metrics"]["stiffness"] == load_run("run").front["stiffness"].max()
    assert json.loads((workbench / "run/candidates.json").read_text(encoding="utf-8")) == picked


def test_the_table_fits_and_shows_variables_in_full(synth, started):
    started(ROBUST)
    result = synth("select", "run", "--count", 12)
    assert max(map(len, result.out.splitlines())) <= 100
    printed = [
        cell
        for line in result.out.splitlines()
        if line.startswith("length [mm]")
        for cell in line.split()[2:]
    ]
    assert [float(each) for each in printed] == pytest.approx(
        load_run("run").candidates["length"] * 1e3, rel=1e-12
    )
    assert "margin: resonance >= 20 Hz" in result.out and "yield [%] (>= 99)" in result.out


def test_a_further_requirement_holds_and_is_counted_by_tolerance(synth, started):
    started(ROBUST)
    limit = float(load_run("run").front["resonance"].median())
    flags = ("--require", f"resonance >= {limit} Hz", "--metric", "stress", "--json")
    picked = synth("select", "run", *flags).json
    assert all(each["metrics"]["resonance"] >= limit for each in picked)
    assert picked[0]["tightest"]["limit"] == pytest.approx(limit) and picked[0]["yield"]["excludes"]
    assert synth("tolerance", "run", "--candidate", 1, "--json").json[0]["yield"]["value"] < 0.95


def test_a_design_from_off_the_front_is_found(synth, started):
    started()
    evaluated = load_run("run").evaluations()
    passing = evaluated.feasible & (evaluated["length"] <= 0.04) & (evaluated["resonance"] >= 40)
    flags = ("--require", "length <= 40 mm", "--require", "resonance >= 40 Hz")
    result = synth("select", "run", *flags, "--metric", "stress", "--json")
    assert result.json[0]["metrics"]["stress"] == pytest.approx(evaluated["stress"][passing].min(), rel=0.02)
    assert all(each["feasible"] for each in result.json) and "off the stored front" in result.err
    assert len(load_run("run").candidates) == len(result.json)
    assert synth("select", "run", *flags).status == 0


def test_when_none_passes_the_earlier_candidates_stand(synth, started, workbench):
    started()
    before = {each: each.read_bytes() for each in (workbench / "run").glob("*.*")}
    result = synth("select", "run", "--require", "resonance >= 1e6 Hz", "--json")
    assert (result.status, result.json) == (1, []) and "The nearest resonance" in result.err
    assert before == {each: each.read_bytes() for each in before}


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--require", "resonanse >= 1 Hz"), "Did you mean 'resonance'"),
        (("--require", "resonance >= 1 mm"), "wrong dimension"),
        (("--method", "topsys"), "Did you mean 'topsis'"),
        (("--count", "0"), "--count"),
        (("--weight", "stiffness=1"), "unknown objective"),
        (("--weight", "stress"), "NAME=WEIGHT"),
        (("--weight", "stress=1", "--method", "knee"), "no effect"),
        (("--metric", "stress", "--method", "knee"), "--method best"),
    ],
)
def test_bad_flags_are_named(synth, started, flags, said):
    started("", "--evaluations", 50, "--set", "thickness=0.5 mm")
    result = synth("select", "run", *flags)
    assert result.status == 2 and said in result.err


def test_an_infeasible_run_prints_its_advice(synth, started):
    result = started('[requirements]\nresonance = ">= 5000 Hz"\n')
    assert result.status == 1 and "No design was found that meets resonance >= 5000 Hz" in result.out
    assert '[requirements] resonance = ">= ' in result.out
    again = synth("select", "run", "--json")
    assert (again.status, again.json) == (1, []) and "The nearest miss" in again.err
    assert synth("tolerance", "run").status == 1


def test_tolerance_of_one_design_of_a_study(synth, workbench):
    (workbench / "leaf.toml").write_text(STUDY, encoding="utf-8")
    (result,) = synth("tolerance", "leaf.toml", "--set", "length=50 mm", "--json").json
    spread = result["spread"]["stiffness"]
    # k ∝ E / L³, with ±0.1 mm uniform and 3 % as three standard deviations.
    expected = ((3 * 0.1 / 50) ** 2 / 3 + 0.01**2) ** 0.5
    assert spread["deviation"] / spread["nominal"] == pytest.approx(expected, rel=0.03)
    text = synth("tolerance", "leaf.toml").out
    assert "10,000 parts" in text and "±3 standard deviations" in text and "±0.1 mm" in text


def test_tolerance_needs_tolerances(synth, workbench):
    result = synth("tolerance", "stages.py:LeafGuide")
    assert result.status == 2 and "[tolerances]" in result.err
