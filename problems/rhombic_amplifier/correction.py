"""What 3D finite elements add to the beam model, as small fitted networks.

`benchmarks/amplifier/fit.py` writes the weights. The inputs are ratios, so the laws of scale and of
modulus stay exact. They are held at the edge of the fitted range, and each output within the values met
in the fit, so far outside that range the beam model governs.
"""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from problems.rhombic_amplifier.geometry import Frame
from synth.units import Array

WEIGHTS = Path(__file__).with_name("correction.json")


def shape_ratios(frame: Frame, poisson_ratio: Array, fillet: Array) -> Array:
    """(10, designs): everything that sets a frame's behaviour but its size. `fillet` measures the fillets."""
    f = frame
    size = np.cbrt(f.block_height * f.stack_width * f.pad_thickness)
    lengths = np.array(
        [f.arm_width, f.arm_length, f.depth, f.pad_length, f.pad_thickness, f.block_height, f.block_thickness]
    )
    return np.vstack([np.log(lengths / size), f.angle, poisson_ratio, fillet])


def network(weights: Mapping[str, Array], ratios: Array) -> Array:
    """One value for each design, from one hidden layer of tanh units."""
    held = np.clip(ratios, weights["lowest"][:, None], weights["highest"][:, None])
    hidden = np.tanh(weights["hidden"] @ held + weights["hidden_bias"][:, None])
    return np.asarray(np.clip(weights["output"] @ hidden + weights["output_bias"], *weights["output_range"]))


@cache
def fitted(name: str) -> dict[str, Array]:
    """The weights of one network."""
    return {
        key: np.array(value) for key, value in json.loads(WEIGHTS.read_text(encoding="utf-8"))[name].items()
    }
