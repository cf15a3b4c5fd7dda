"""Runs the commands that the pages under docs/ show, and checks the output that they show.

Each page runs in a scratch folder that holds a copy of examples/, with `weft` on PATH.

A block that opens with ```console is a transcript. A line that starts with "$ " is a command,
which a trailing backslash continues, and the lines up to the next are its stdout and stderr. In
those, a line of "..." stands for any number of lines. A command must succeed, unless the next is
`echo $?`, which shows its status.

A transcript that opens with ```console hlsl needs a real compiler. Its page runs with each of
support.COMPILERS, and not at all if there is none.

A block that opens with ```LANGUAGE file=NAME is written to that file first.
"""
import os
import re
import shutil
import subprocess
from pathlib import Path

from support import COMPILERS, ROOT, WEFT, Case

BLOCK = re.compile(r"^```(?P<info>.*)\n(?P<body>(?:.*\n)*?)```$", re.MULTILINE)
COMMAND = re.compile(r"^\$ (?P<command>(?:.*\\\n)*.*)\n(?P<shown>(?:(?!\$ ).*\n)*)", re.MULTILINE)


def matches(shown, actual):
    pattern = "".join(r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line) + "\n"
                      for line in shown.splitlines())
    return re.fullmatch(pattern, actual) is not None


class Pages(Case):
    maxDiff = None

    def run_transcript(self, transcript, folder):
        environment = {**self.environment,
                       "PATH": f"{Path(WEFT).parent}{os.pathsep}{os.environ['PATH']}"}
        steps = COMMAND.findall(transcript)
        self.assertTrue(transcript.startswith("$ "), transcript)
        status = 0
        for (command, shown), (following, _) in zip(steps, steps[1:] + [("", "")]):
            done = subprocess.run(["sh", "-c", f"(exit {status}); {command}"], cwd=folder,
                                  env=environment, stdin=subprocess.DEVNULL, timeout=60,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                  encoding="utf-8")
            status = done.returncode
            if not matches(shown, done.stdout):
                self.assertEqual(shown, done.stdout, command)
            if following != "echo $?":
                self.assertEqual(status, 0, command)
        return len(steps)

    def run_page(self, text, folder):
        """Returns how many commands it had."""
        commands = 0
        shutil.copytree(ROOT / "examples", folder / "examples")
        for info, body in BLOCK.findall(text):
            if name := re.search(r"\bfile=(\S+)", info):
                (folder / name[1]).parent.mkdir(parents=True, exist_ok=True)
                (folder / name[1]).write_text(body, encoding="utf-8")
            elif info.startswith("console"):
                commands += self.run_transcript(body, folder)
        return commands

    def test_every_page(self):
        for number, page in enumerate([ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]):
            text = page.read_text(encoding="utf-8")
            for run, compiler in enumerate(COMPILERS if "```console hlsl" in text else [""]):
                with self.subTest(f"{page.relative_to(ROOT)} {compiler}"):
                    self.environment["WEFT_HLSL_COMPILER"] = compiler
                    commands = self.run_page(text, self.folder / f"{number}-{run}")
                    self.assertTrue(commands or page.parent.name != "guides")

    def test_a_wrong_page_fails(self):
        transcripts = ["$ echo a\nb\n", "$ echo a\n", "$ false\n", "$ false\n$ echo $?\n0\n",
                       "$ echo a; echo b\n...\na\n"]
        for number, transcript in enumerate(transcripts):
            with self.subTest(transcript), self.assertRaises(AssertionError):
                self.run_page(f"```console\n{transcript}```\n", self.folder / str(number))
