"""Type synthesis of tip/tilt/focus mechanisms, behind `synth architectures`."""
