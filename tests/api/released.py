"""Holds the headers to what has been released: each line of released.txt must stay true.

`released.py --list` prints those lines for the present headers, to add what a release brings.
"""
import os
import re
import sys
import tempfile
import unittest
from pathlib import Path

from surface import HEADERS, ROOT, output_of

TEXT = " ".join(re.sub(r"^#.*", "", "\n".join(HEADERS.values()), flags=re.MULTILINE).split())
GROWING = re.compile(r"weft_(shader_info|port|resource|constant|instruction|trace_event"
                     r"|compile_report|container_(info|entry)|class|instance|interface|include"
                     r"|traced_\w+|\w+_step)")  # Weft allocates these.


def members_of(body):
    body = re.sub(r"\(\*(\w+)\)\(.*?\)|\[.*?\]", lambda found: found[1] or "", body)
    return [name for name in re.findall(r"(\w+) *[,;]", body) if name != "reserved"]


def expressions():
    """Rows of a name and the C expressions for its numbers."""
    for body, name in re.findall(r"typedef (?:struct|union) \w+ \{(.*?)\} (weft_\w+);", TEXT):
        size = {} if GROWING.fullmatch(name) else {"sizeof": f"sizeof({name})"}
        yield name, size | {member: f"offsetof({name}, {member})" for member in members_of(body)}
    for name, body in re.findall(r"enum (\w*) ?\{(.*?)\}", TEXT):
        yield name or "enum", {value: value for value in re.findall(r"(WEFT_\w+) =", body)}


def present_lines():
    prints = ""
    for name, numbers in expressions():
        fields = "".join(f" {field}=%d" for field in numbers)
        arguments = "".join(f", (int){expression}" for expression in numbers.values())
        prints += f'printf("{name}:{fields}\\n"{arguments});'
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "numbers")
        output_of(os.environ.get("CC", "cc"), f"-I{ROOT}/include", "-o", program, "-x", "c", "-",
                  text=f"#include <stdio.h>\n#include <weft/weft.h>\nint main(void) {{{prints}}}")
        yield from output_of(program).splitlines()
    for declaration in re.findall(r"(?:WEFT_API|typedef) ([^;{]*?weft_\w+\(.*?\));", TEXT):
        yield re.sub(r"(?<=[ *])\w+(?=[,)])", "", declaration).replace(" ,", ",").replace(" )", ")")


def facts(lines):
    """A line of numbers is a fact for each, so that its type may gain members."""
    for line in lines:
        name, colon, numbers = line.partition(": ")
        yield from (f"{name}: {number}" for number in numbers.split()) if colon else [line]


class Released(unittest.TestCase):
    def test_nothing_is_removed_moved_or_renumbered(self):
        released = set(facts(Path(__file__).with_suffix(".txt").read_text().splitlines()))
        self.assertIn("weft_vec4: sizeof=16", released)
        self.assertEqual(released - set(facts(present_lines())), set())


if __name__ == "__main__":
    if sys.argv[1:] == ["--list"]:
        print(*present_lines(), sep="\n")
    else:
        unittest.main()
