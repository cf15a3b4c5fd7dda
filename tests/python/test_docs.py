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
from shaders import ROOT

BLOCK = re.compile(r"^```(?P<info>.*)\n(?P<body>(?:.*\n)*?)```$", re.MULTILINE)
PAGES = {
    str(path.relative_to(ROOT)): text
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
    if re.search("^```py", text := path.read_text(encoding="utf-8"), re.MULTILINE)
}


def needs_compiler(text):
    python = "".join(body for info, body in BLOCK.findall(text) if info.startswith("py"))
    return any(name in python for name in re.findall(r"^```hlsl file=(\S+)", text, re.MULTILINE))


def run_page(text):
    shutil.copytree(ROOT / "examples", "examples", dirs_exist_ok=True)
    names = {}
    for info, body in BLOCK.findall(text):
        if file := re.search(r"\bfile=(\S+)", info):
            Path(file[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(file[1]).write_text(body, encoding="utf-8")
            if re.match(r"test_.*\.py", file[1]):
                subprocess.run([sys.executable, "-m", "pytest", "-q", file[1]], check=True)
        elif info == "python":
            exec(body, names)
        elif info == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, "page", None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(test, clear_globs=False) == (0, len(test.examples))
            names.update(test.globs)


@pytest.mark.parametrize("page", [page for page in PAGES if not needs_compiler(PAGES[page])])
def test_page(page):
    run_page(PAGES[page])


@pytest.mark.parametrize("page", [page for page in PAGES if needs_compiler(PAGES[page])])
def test_page_with_hlsl(page, compiler):
    run_page(PAGES[page])


@pytest.mark.parametrize(
    "block", ["pycon\n>>> 1\n2", "python\nassert False", "python file=test_a.py\nassert False"]
)
def test_a_wrong_page_fails(block):
    with pytest.raises((AssertionError, subprocess.CalledProcessError)):
        run_page(f"```{block}\n```\n")
