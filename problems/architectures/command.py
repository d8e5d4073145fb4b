"""`synth architectures`."""

from dataclasses import asdict

from synth.cli.common import JsonOption
from synth.cli.output import print_json, print_table, say

_DRIVES = {1: "1 extending leg", 2: "2 base slider", 3: "3 two slides"}
_CONSTRAINTS = {1: "1 at platform joint", 2: "2 at base joint", 3: "3 off the limb"}


def architectures(as_json: JsonOption = False) -> None:
    """Synthesise the three-limb mechanisms that tip, tilt and focus, and say which suit a mirror."""
    from problems.architectures import synthesis

    types = synthesis.synthesise()
    counts = {
        "in_paper": synthesis.count(types, in_paper=True),
        "beyond_paper": synthesis.count(types, in_paper=False),
    }
    if as_json:
        print_json({"settings": synthesis.SETTINGS, "counts": counts, "types": [asdict(t) for t in types]})
        return

    rows = [
        (
            each.name,
            "Table 1" if each.in_paper else "beyond" if each.valid else "-",
            _DRIVES[each.drive_class] if each.drive_class else "-",
            _CONSTRAINTS[each.constraint_class] if each.constraint_class else "-",
            "-" if each.parasitic_motion is None else f"{1e3 * each.parasitic_motion:.3f}",
            f"dropped: {each.dropped}" if each.dropped else f"kept: {each.joints}",
        )
        for each in types
    ]
    print_table(("type", "paper", "drive class", "constraint class", "parasitic [mm]", "verdict"), rows)
    say()
    for title, tally in zip(("In the paper", "Beyond the paper"), counts.values(), strict=True):
        say(
            f"{title}: {tally['valid']} types leave two rotations and one translation, "
            f"{tally['driven']} have a linear drive, {tally['kept']} have small parasitic motion."
        )
    say(synthesis.CONDITIONS)
