"""Runs each page's examples, in order, in a scratch folder.

`console` blocks are commands (`# exits 1` states another status) and `python` blocks are programs. A block
after `<!-- file: NAME -->` is saved under that name instead.
"""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?^```(\w*)\n(.*?)^```", re.M | re.S)


def blocks(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(name, kind, text) for name, kind, text in found if name or kind in ("console", "python")]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.stem)
def test_examples_work(page, synth, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "studies", tmp_path / "studies")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    namespace = {"__name__": "__main__"}
    for name, kind, text in blocks(page):
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif kind == "python":
            exec(compile(text, str(page), "exec"), namespace)
        else:
            for line in re.findall(r"^\$ (.*)", text.replace("\\\n", " "), re.M):
                program, *arguments = shlex.split(line, comments=True)
                redirected = arguments[-2:-1] == [">"]
                result = synth(*(arguments[:-2] if redirected else arguments))
                expected = re.search(r"# exits (\d)", line)
                assert (program, result.status) == ("synth", int(expected[1]) if expected else 0), (
                    line,
                    result.err,
                )
                if redirected:
                    Path(arguments[-1]).write_text(result.out, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
