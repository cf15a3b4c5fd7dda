"""Runs the Python of the README and the manual, each page in one namespace and a scratch folder.

A ```python block is executed and a ```pycon block is a doctest. A block with file=NAME is written
to that file instead, and if NAME starts with test_, pytest runs it. A page whose Python uses one of
its ```hlsl files needs a real compiler.
"""

import doctest
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pages import PAGES, blocks, file_name
from support import ROOT

TEXTS = {
    str(path.relative_to(ROOT)): text
    for path in PAGES
    if "```py" in (text := path.read_text(encoding="utf-8"))
}


def needs_compiler(text):
    python = "".join(body for words, body in blocks(text) if words[:1] in (["python"], ["pycon"]))
    return any(name in python for name in re.findall(r"^```hlsl file=(\S+)", text, re.MULTILINE))


def run_page(text):
    shutil.copytree(ROOT / "examples", "examples", dirs_exist_ok=True)
    names = {}
    for words, body in blocks(text):
        if file := file_name(words):
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(body, encoding="utf-8")
            if Path(file).match("test_*.py"):
                subprocess.run([sys.executable, "-m", "pytest", "-q", file], check=True)
        elif words == ["python"]:
            exec(body, names)
        elif words == ["pycon"]:
            test = doctest.DocTestParser().get_doctest(body, names, "page", None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(test, clear_globs=False) == (0, len(test.examples))
            names.update(test.globs)


@pytest.mark.parametrize("page", [page for page in TEXTS if not needs_compiler(TEXTS[page])])
def test_page(page):
    run_page(TEXTS[page])


@pytest.mark.parametrize("page", [page for page in TEXTS if needs_compiler(TEXTS[page])])
def test_page_with_hlsl(page, compiler):
    run_page(TEXTS[page])


@pytest.mark.parametrize(
    "block", ["pycon\n>>> 1\n2", "python\nassert False", "python file=test_a.py\nassert False"]
)
def test_a_wrong_page_fails(block):
    with pytest.raises((AssertionError, subprocess.CalledProcessError)):
        run_page(f"```{block}\n```\n")
