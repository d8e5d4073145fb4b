"""The HTML report of a run, and plots."""

from synth.report.page import write_report

__all__ = ["write_report"]
