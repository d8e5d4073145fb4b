"""From evaluated designs to a decision: front, selector, sensitivities, tolerances and diagnosis."""
