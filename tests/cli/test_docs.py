"""Runs the commands that the manual and --help show, and checks the output that they show.

pages.py describes the blocks. Each page runs in a scratch folder that is also its home. That has
copies of examples/ and bench/ and a stand-in for build/, and `weft` is on PATH. What a command
exports lasts to the end of the page.
"""
import os
import re
import shutil
import subprocess
from pathlib import Path

from containers import xna_effect
from pages import COMMAND, PAGES, blocks, file_name, is_transcript
from support import COMPILERS, ROOT, SAMPLE, WEFT, Case, dds, floats, png

# Sanitizers and coverage counters would not link into a user's program.
IS_INSTALLABLE = os.environ.get("WEFT_TEST_INSTALLABLE") == "1"

SCRIPT = f"[pixel shader asm]\n{SAMPLE}[test]\ndraw quad\nprobe (0, 0) rgba (0, 0, 0, 0)\n"


def matches(shown, actual):
    pattern = "".join(r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line) + "\n"
                      for line in shown.splitlines())
    return re.fullmatch(pattern, actual) is not None


def imitate_build(folder):
    """Installing from it leaves the real build's list of installed files alone."""
    folder.mkdir()
    (folder / "weft").symlink_to(WEFT)
    if IS_INSTALLABLE:
        script = (Path(WEFT).parent / "cmake_install.cmake").read_text()
        manifest = r'"[^"]*(?=/\$\{CMAKE_INSTALL_MANIFEST)'
        (folder / "cmake_install.cmake").write_text(re.sub(manifest, '"build', script))


class Shell:
    def __init__(self, folder, environment):
        self.folder, self.status = folder, 0
        self.environment = {**environment, "PATH": f"{Path(WEFT).parent}:{environment['PATH']}"}

    def run(self, command):
        """Returns stdout and stderr."""
        exported = self.folder / ".exported"
        script = f'(exit {self.status}); {command}\nset -- $?; env -0 >"$0"; exit $1'
        done = subprocess.run(["sh", "-c", script, exported], cwd=self.folder, timeout=120,
                              env=self.environment, stdin=subprocess.DEVNULL, encoding="utf-8",
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.status = done.returncode
        pairs = os.fsdecode(exported.read_bytes()).split("\0")[:-1]
        self.environment = dict(pair.split("=", 1) for pair in pairs)
        return done.stdout


class Pages(Case):
    maxDiff = None

    def run_transcript(self, transcript, shell):
        steps = COMMAND.findall(transcript)
        self.assertTrue(transcript.startswith("$ "), transcript)
        for (command, shown), (following, _) in zip(steps, steps[1:] + [("", "")]):
            output = shell.run(command)
            if not matches(shown, output):
                self.assertEqual(shown, output, command)
            if following != "echo $?":
                self.assertEqual(shell.status, 0, f"{command}\n{output}")

    def run_page(self, text, folder, compiler=""):
        for name in "examples", "bench":
            shutil.copytree(ROOT / name, folder / name)
        imitate_build(folder / "build")
        shell = Shell(folder, {**self.environment, "WEFT_HLSL_COMPILER": compiler})
        shell.environment["HOME"] = str(folder)
        is_met = {"hlsl": compiler, "dxc": "dxc" in Path(compiler).name, "build": IS_INSTALLABLE}
        for words, body in blocks(text):
            if name := file_name(words):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_text(body, encoding="utf-8")
            elif is_transcript(words) and all(is_met[need] for need in words[1:]):
                self.run_transcript(body, shell)

    def test_every_page(self):
        for number, page in enumerate(PAGES):
            text = page.read_text(encoding="utf-8")
            compiles = re.search(r"```console.* (hlsl|dxc)", text)
            for run, compiler in enumerate(COMPILERS if compiles and COMPILERS else [""]):
                with self.subTest(f"{page.relative_to(ROOT)} {compiler}"):
                    self.run_page(text, self.folder / f"{number}-{run}", compiler)

    def test_a_wrong_page_fails(self):
        transcripts = ["$ echo a\nb\n", "$ echo a\n", "$ false\n", "$ false\n$ echo $?\n0\n",
                       "$ echo a; echo b\n...\na\n", "$ export A=1\n$ test -z \"$A\"\n"]
        for number, transcript in enumerate(transcripts):
            with self.subTest(transcript), self.assertRaises(AssertionError):
                self.run_page(f"```console\n{transcript}```\n", self.folder / str(number))

    def test_the_examples_in_help_and_the_man_page(self):
        for name in "shader", "original", "blur":
            self.weft("asm", self.write("patched.asm", SAMPLE), "-o", f"{name}.cso")
        self.write("shader.asm", SAMPLE)
        self.write("albedo.dds", dds(64, 64, floats(0.5) * 64 * 64))
        self.write("photo.png", png(32, 32, bytes(4 * 32 * 32)))
        self.write("BasicEffect.xnb", xna_effect())
        self.write("tests/a.shader_test", SCRIPT)
        commands = re.findall(r"^  ([a-z]+) {2,}[A-Z]", self.weft("--help").out, re.M)
        examples = [self.weft(name, "--help").out.split("Example:\n")[1] for name in commands]
        manual = (ROOT / "docs/weft.1").read_text().replace("\\-", "-").replace("\\(aq", "'")
        for block in re.findall(r"^\.EX\n(.*?)^\.EE", manual, re.M | re.S):
            examples += block.splitlines()
        self.assertGreater(len(examples), len(commands))
        shell = Shell(self.folder, self.environment)
        for example in examples:
            with self.subTest(example):
                output = shell.run(example)
                self.assertEqual(shell.status, 0, output)
