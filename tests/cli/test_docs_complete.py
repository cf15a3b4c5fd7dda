"""No command in the manual escapes the tests, and its links lead somewhere."""
import re
import shlex
import subprocess

from pages import BLOCK, COMMAND, PAGES, blocks, file_name, is_transcript
from support import ROOT, Case

PROGRAMS = r"weft|make|cmake|ctest|cc|gcc|dxc|fxc|python3?|pip3?|sudo|apt|apt-get|tar|export|cd|sed"
LOOKS_LIKE_A_COMMAND = re.compile(rf"^\s*(\$ |(\w+=\S+ )*(({PROGRAMS}) |[\w.-]+/[\w./-]+( |$)))",
                                  re.MULTILINE)

# The commands that need the network, root or a whole build, and where each is run.
SET_UP = {
    r"cmake -S \. -B build": ("Makefile", "\tcmake -S . -B build\n"),
    r"cmake --preset test": ("Makefile", "cmake --preset $@"),
    r"cmake --build build( --parallel)?": ("Makefile", "cmake --build $(FOLDER) --parallel"),
    r"ctest --test-dir build": ("Makefile", "ctest --test-dir $(FOLDER)"),
    r"sudo dpkg --install build-package/weft_\*\.deb": ("tools/consumers", "/weft_*.deb"),
    r"pip install (\.|git\+file://\S+)": ("tools/wheel", "-m build --wheel"),
    r"apt-get (update|install .*)": ("tools/require-packages", "apt-get"),
    r"python3 -m pip download .* compushady==0\.17\.5": (".ci/run", "compushady==0.17.5"),
    r"tar -xzf compushady-0\.17\.5\.tar\.gz": (".ci/run", "tar -xzf build/dxc/compushady-"),
    r"export WEFT_HLSL_COMPILER=.*_x86_64\.so\.3\.7": (".ci/run", "_x86_64.so.3.7 make test"),
}


def commands_in(words, body):
    if words == ["yaml"]:
        runs = re.findall(r"^( *)- run: (?:\|\n((?:\1   .*\n)+)|(.*))", body, re.M)
        body = "\n".join(lines + line for _, lines, line in runs)
    lines = re.sub(r"\s#.*", "", body.replace("\\\n", " ")).replace("&&", "\n").splitlines()
    return [line.strip() for line in lines if line.strip()]


def is_make_target(arguments):
    words = [word for word in shlex.split(arguments) if "=" not in word]
    targets = [] if words[:1] == ["-C"] else words
    return subprocess.run(["make", "--dry-run", *targets], cwd=ROOT,
                          capture_output=True).returncode == 0


def is_accounted_for(command, transcribed):
    if command.split()[0] == "make":
        return is_make_target(command[len("make"):])
    return command.removeprefix("weft/build/") in transcribed or any(
        re.fullmatch(pattern, command) and text in (ROOT / script).read_text()
        for pattern, (script, text) in SET_UP.items())


def left_out(text):
    """The commands of a page that nothing runs."""
    found = [line for line in BLOCK.sub("", text).splitlines()
             if re.match(r"\s*(```|~~~|\$ |<pre)", line)
             or re.match(r"    |\t", line) and LOOKS_LIKE_A_COMMAND.match(line)]
    transcribed = {command for words, body in blocks(text) if is_transcript(words)
                   for command, _ in COMMAND.findall(body)}
    for words, body in blocks(text):
        if words in (["sh"], ["yaml"]):
            found += [command for command in commands_in(words, body)
                      if not is_accounted_for(command, transcribed)]
        elif is_transcript(words) or file_name(words) or words in (["python"], ["pycon"]):
            continue
        elif words not in ([], ["text"], ["c"], ["cmake"]) or LOOKS_LIKE_A_COMMAND.search(body):
            found.append(body)
    return found


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Manual(Case):
    maxDiff = None

    def prose(self):
        for page in PAGES:
            yield page, BLOCK.sub("", page.read_text(encoding="utf-8"))

    def test_no_block_is_left_out(self):
        found = {page.name: left_out(page.read_text(encoding="utf-8")) for page in PAGES}
        self.assertEqual({name: commands for name, commands in found.items() if commands}, {})

    def test_a_block_that_is_left_out_is_found(self):
        for text in ["```\nweft info a\n```\n", "```sh\nweft info a\n```\n", "```bash\nls\n```\n",
                     "```\n$ ls\n```\n", "```console hslsl\n$ ls\n```\n", "    weft info a\n",
                     "```sh\nmake demo && make dmeo\n```\n", "~~~\nls\n~~~\n", "```sh\nls\n",
                     "  ```text\n  A=1 build/weft\n  ```\n", "```yaml\n- run: |\n    ls\n```\n"]:
            self.assertTrue(left_out(text), text)
        self.assertFalse(left_out("```sh\nmake demo  # draws\n```\n```console\n$ ls\n```\n"))

    def test_commands_in_prose_exist_with_their_options(self):
        helps, targets = {}, set()
        for page, text in self.prose():
            targets |= set(re.findall(r"`make ([^`]+)`", text))
            for command, rest in re.findall(r"`weft ([a-z]+)([^`]*)`", text):
                if command not in helps:
                    helps[command] = self.weft(command, "--help").out
                for option in re.findall(r"(?<![\w-])--?[A-Za-z][a-z-]*", rest):
                    self.assertRegex(helps[command], f" {option}[ ,]", f"{page.name}: {command}")
        self.assertEqual([target for target in targets if not is_make_target(target)], [])

    def test_links_lead_somewhere(self):
        broken = []
        for page, text in self.prose():
            for path, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)', text):
                target = (page.parent / path).resolve() if path else page
                if not target.exists() or anchor and anchor not in anchors(target):
                    broken.append(f"{page.name}: {path}#{anchor}")
        self.assertEqual(broken, [])
