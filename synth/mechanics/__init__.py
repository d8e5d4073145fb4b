"""Pure, broadcasting physics in SI units, for the built-in Problems and for your own."""
