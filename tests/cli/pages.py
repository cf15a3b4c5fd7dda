"""The manual's pages and their blocks. A block's opening fence says what the tests do with it:

```console              A transcript, which test_docs.py runs. A line that starts with "$ " is a
                        command, which a trailing backslash continues, and the lines up to the next
                        are its stdout and stderr. In those, a line of "..." stands for any number
                        of lines. A command must succeed, unless the next is `echo $?`.
```console hlsl         The same, with each of support.COMPILERS.
```console dxc          The same, with those that are DXC.
```console build        The same, where the build can be installed and linked to.
```LANGUAGE file=NAME   Is written to that file first.
```python, ```pycon     Is run by tests/python/test_docs.py.
```sh, ```yaml          Builds, installs or measures, which a test cannot do in passing.
                        test_docs_complete.py checks each command against what does.

No other block may hold a command.
"""
import re

from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^( *)```(.*)\n((?:.*\n)*?)\1```$", re.MULTILINE)
COMMAND = re.compile(r"^\$ (?P<command>(?:.*\\\n)*.*)\n(?P<shown>(?:(?!\$ ).*\n)*)", re.MULTILINE)
NEEDS = {"hlsl", "dxc", "build"}


def blocks(text):
    """The words after each opening fence, and the lines inside."""
    return [(info.split(), re.sub(f"(?m)^{indent}", "", body))
            for indent, info, body in BLOCK.findall(text)]


def file_name(words):
    return next((word[len("file="):] for word in words if word.startswith("file=")), None)


def is_transcript(words):
    return words[:1] == ["console"] and set(words[1:]) <= NEEDS
