"""`python -m synth`, for where the scripts folder is not on the path."""

from synth.cli.main import main

main()
