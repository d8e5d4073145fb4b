import math
import xml.etree.ElementTree as ET

import pytest

GUIDE = "stages.py:LeafGuide"


def thickness_for(hertz, length):
    """From f = sqrt(2 E b (t/L)^3 / m) / 2π."""
    return length * (0.2 * (2 * math.pi * hertz) ** 2 / (2 * 113.8e9 * 0.015)) ** (1 / 3)


def test_the_window_matches_the_closed_form_and_names_each_bound(workbench, synth):
    result = synth("sweep", GUIDE, "thickness=0.1 mm..2 mm", "--points", 5, "--json").json
    assert [each["parameters"]["thickness"] for each in result["designs"]] == [
        1e-4,
        5.75e-4,
        1.05e-3,
        1.525e-3,
        2e-3,
    ]
    (window,) = result["windows"]
    assert 0 <= window["low"]["value"] - thickness_for(20, 0.04) <= 1e-7
    assert window["low"]["bounded_by"] == ["resonance >= 20 Hz"]
    assert window["high"] == {
        "value": pytest.approx(0.04 / 25, abs=1.1e-7),
        "bounded_by": ["slenderness >= 25"],
    }


def test_two_parameters_give_a_window_for_each_value_of_the_second(workbench, synth):
    windows = synth("sweep", GUIDE, "thickness", "length", "--points", 4, "--json").json["windows"]
    assert [each["at"]["length"] for each in windows] == [0.02, 0.04, 0.06, 0.08]
    for each in windows:
        assert each["low"]["value"] == pytest.approx(thickness_for(20, each["at"]["length"]), abs=1e-7)
    assert windows[-1]["high"] == {"value": 1e-3, "bounded_by": []}


def test_a_choice_lists_its_feasible_options(workbench, synth):
    windows = synth("sweep", GUIDE, "material=Al 7075-T6,17-4PH", "--json").json["windows"]
    assert [each["low"]["value"] for each in windows] == ["17-4PH"]
    assert "No feasible window" in synth("sweep", GUIDE, "payload=1 kg..2 kg").out


@pytest.mark.parametrize(
    "names", [["payload"], ["thickness", "length"], ["length", "material"], ["material"]]
)
def test_plots_are_labelled_with_units(workbench, synth, names):
    assert synth("sweep", GUIDE, *names, "--plot", "p.svg").status == 0
    assert {"stress [MPa]", "resonance [Hz]"} <= {
        each.text for each in ET.parse("p.svg").findall(".//{*}text")
    }


def test_png_and_html_and_no_silent_overwriting(workbench, synth):
    for name, start in (("p.png", b"\x89PNG"), ("p.html", b"<!doctype html>")):
        synth("sweep", GUIDE, "length", "--plot", name)
        assert (workbench / name).read_bytes().startswith(start)
    assert "--force" in synth("sweep", GUIDE, "payload", "--plot", "p.png").err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["lenght"], "Did you mean 'length'"),
        (["length", "length"], "named twice"),
        (["slope"], "no range of its own"),
        (["length=3 mm"], "LOW..HIGH"),
        (["length", "thickness", "--points", 1000], "at most 250,000"),
        (["length", "--metric", "payload"], "is a parameter"),
        (["length", "--plot", "p.pdf"], "must end in"),
    ],
)
def test_mistakes(workbench, synth, arguments, cause):
    result = synth("sweep", GUIDE, *arguments)
    assert (result.status, cause in result.err) == (2, True)
