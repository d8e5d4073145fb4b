"""Long runs and workers: time and memory from 1 to 10 million evaluations, and the gain from a second worker.

python benchmarks/overnight.py
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from synth import Problem, Real, Study, load_run, metric

# Without steps, so that ten million different designs exist.
STUDY = """
problem = "rhombic-amplifier"
[variables]
angle = { min = "3 deg", max = "25 deg" }
arm_width = { min = "0.5 mm", max = "2 mm" }
fillet_radius = { min = "0.2 mm", max = "0.7 mm" }
"""


class Busy(Problem):
    """Keeps a core busy for 0.2 s a design."""

    batched = False
    x = Real(0.5, between=(0, 1))
    objectives = {"y": "min"}

    @metric("")
    def y(self):
        end = time.process_time() + 0.2
        while time.process_time() < end:
            pass
        return (self.x - 0.3) ** 2


def long_run(evaluations: int, folder: Path) -> str:
    study = folder.with_suffix(".toml")
    study.write_text(STUDY, encoding="utf-8")
    command = ["-m", "synth", "run", str(study), "--evaluations", str(evaluations), "--out", str(folder)]
    process = psutil.Popen([sys.executable, *command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    peak = 0
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
    manifest = load_run(folder).manifest
    assert (process.returncode, manifest["counts"]["evaluations"]) == (0, evaluations)
    disk = sum(path.stat().st_size for path in folder.rglob("*"))
    report = (folder / "report.html").stat().st_size
    each = 1e6 * manifest["seconds"] / evaluations
    return f"| {evaluations:,} | {each:.1f} | {peak / 1e6:.0f} | {disk / 1e6:.0f} | {report / 1e6:.1f} |"


def seconds_with(workers: int, folder: Path) -> float:
    start = time.perf_counter()
    Study(Busy, search={"evaluations": 160}).run(folder, workers=workers)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(
            "| evaluations | µs each | peak memory [MB] | folder [MB] | report [MB] |\n|---|---|---|---|---|"
        )
        for count in (10**6, 10**7):
            print(long_run(count, Path(scratch, str(count))), flush=True)
        # Two workers first, so that they, and not the one, pay for the imports.
        two, one = (seconds_with(workers, Path(scratch, str(workers))) for workers in (2, 1))
        print(f"\n160 evaluations of 0.2 s: one worker {one:.1f} s, two {two:.1f} s, ratio {one / two:.2f}")
