import pytest
from pytest import approx

from problems import RhombicAmplifier
from synth.verify import COARSE, NORMAL, AnalysisError

pytest.importorskip("ngsolve")


def test_finite_elements_agree_with_an_independent_analysis(independent):
    designs, solved = independent
    analysis = designs[3].finite_elements(NORMAL)
    for name, column in solved.items():
        assert analysis.metrics[name] == approx(column[3], rel=0.02), name
    assert "stress_per_force" not in analysis.metrics
    assert "sharp" in analysis.notes[0]


def test_a_filleted_frame_its_stress_and_its_modes():
    design = RhombicAmplifier(fillet_radius="0.7 mm", arm_width="1.4 mm", block_height="12 mm")
    analysis = design.finite_elements(COARSE)
    for name, value in analysis.metrics.items():
        assert getattr(design, name)[0] == approx(value, rel=0.1), name
    assert analysis.metrics["mass"] == approx(design.mass[0], rel=1e-6)
    assert analysis.stress.peak_stress() == approx(design.given(analysis.metrics).stress[0])
    # As in the paper, the working mode is the third.
    below = [name for name, mode in analysis.extras.items() if mode.value < analysis.mode.frequency]
    assert below == ["rocking_mode", "sway_mode"]


@pytest.mark.parametrize(
    ("values", "message"), [({"pad_thickness": "1 mm"}, "fillet_room"), ({"block_height": "9 mm"}, "not fit")]
)
def test_a_frame_that_cannot_be_built_says_why(values, message):
    with pytest.raises(AnalysisError, match=message):
        RhombicAmplifier(**values).finite_elements(COARSE)
