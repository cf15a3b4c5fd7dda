"""Options, help, and the documents that must keep in step with them."""
import re
import shlex
import subprocess

from support import GRADIENT, ROOT, WEFT, Case


class Usage(Case):
    def commands(self):
        return re.findall(r"^  ([a-z]+) {2,}[A-Z]", self.weft("--help").out, re.M)

    def options(self, command):
        return re.findall(r"^  (?:-\w,|   ) (--[a-z-]+)", self.weft(command, "--help").out, re.M)

    def complete(self, *typed):
        script = (f"source {shlex.quote(str(ROOT / 'cli/weft.bash'))}; COMP_WORDS=(\"$@\"); "
                  "COMP_CWORD=$(($# - 1)); _weft; echo ${COMPREPLY[@]}")
        return subprocess.check_output(["bash", "-c", script, "bash", WEFT, *typed],
                                       text=True).split()

    def test_version(self):
        self.assertRegex(self.weft("--version").out, r"^weft \d+\.\d+\.\d+\n$")

    def test_every_help_has_an_example(self):
        self.assertLessEqual({"run", "bench", "test", "check", "info", "asm", "dis", "convert"},
                             set(self.commands()))
        for command in self.commands():
            text = self.weft(command, "--help").out
            self.assertIn(f"Example:\n  weft {command} ", text)
            self.assertEqual(text, self.weft("help", command).out)

    def test_documents_name_every_command_and_option(self):
        options = {option for command in self.commands() for option in self.options(command)}
        for name in "docs/weft.1", "docs/command-line.md":
            text = (ROOT / name).read_text().replace("\\-", "-")
            named = set(re.findall(r"(?<![-\w])--[a-z][a-z-]*", re.sub(r"\\f[BIRP]", "", text)))
            self.assertEqual(named, options | {"--version"}, name)
            for command in self.commands():
                self.assertIn(f"weft {command}", text, name)

    def test_completion(self):
        self.assertEqual(set(self.complete("")), {*self.commands(), "--help", "--version"})
        for command in self.commands():
            self.assertEqual(self.complete(command, "--"), self.options(command))
        self.assertEqual(self.complete("run", "--isa", "av"), ["avx2", "avx512"])
        self.assertEqual(self.complete("dump", "j"), ["jit"])

    def test_mistakes_are_named(self):
        shader = self.write("a.asm", GRADIENT)
        self.refused("Usage: weft COMMAND")
        self.refused("unknown command 'walk'", "walk")
        self.refused("a file is missing", "run")
        self.refused("--output is missing", "asm", shader)
        self.refused("-o is given more than once", "dis", shader, "-o", "a", "-o", "b")
        for message, arguments in {
            "unexpected argument 'b.asm'": "b.asm",
            "unknown option '--frames'": "--frames 3",
            "unknown option '-q'": "-q",
            "--size needs a value": "--size",
            "--size: expected 2 numbers": "--size 16",
            "--size: 0 is not between": "--size=0x16",
            "--threads: expected a whole number, not '-1'": "--threads -1",
            "--no-jit: it takes no value": "--no-jit=1",
            "unknown format 'RGB'": "--format RGB",
            "unknown instruction set 'mmx'": "--isa mmx",
            "is not between": "--memory-limit 99999999999T",
            "--probe 4,0 is outside the 4x4 target": "--size 4x4 --probe 4,0",
            "unknown file type '.bmp'": "-o out.bmp",
            "no output left to save as b.png": "-o a.png -o b.png",
            "--groups needs a compute shader": "--groups 1",
            "--vertices needs --vs": "--vertices 3",
            "--vs cannot take a ps_4_0": "--vs a.asm",
        }.items():
            with self.subTest(arguments):
                self.refused(message, "run", shader, *arguments.split())
        self.assertEqual(self.files(), ["a.asm"])

    def test_the_nearest_name_is_suggested(self):
        for arguments, meant in {
            "explian": "explain", "help dif": "diff", "version": "--version", "RUN": "run",
            "run --szie=4x4": "--size", "run -size": "--size", "run --no_jit": "--no-jit",
            "run --nojit": "--no-jit", "diff --tol": "--tolerance", "diff --round": "--rounds",
            "run --verticies": "--vertices", "explain --vertx": "--vertex",
        }.items():
            self.refused(f"; did you mean '{meant}'?", *arguments.split())
        for arguments in "walk", "run --quickly", "run -q", "run --sede", "run ---", "x" * 200:
            self.assertNotIn("did you mean", self.refused("unknown", *arguments.split()).err)
        self.refused("unknown option '--seed' for this command", "run", "--seed", "1")

    def test_two_dashes_end_the_options(self):
        self.weft("check", "--", self.write("-x.asm", GRADIENT))

    def test_options_win_over_the_environment(self):
        bench = "bench", self.write("a.asm", GRADIENT), "--size", "4x4"
        self.environment.update(WEFT_THREADS="3", WEFT_ISA="portable", WEFT_JIT="0")
        self.assertIn("(portable, no JIT, threads: 3)", self.weft(*bench).out)
        self.assertIn("threads: 2)", self.weft(*bench, "--threads", "2").out)
        for name in "WEFT_ISA", "WEFT_THREADS", "WEFT_JIT":
            self.environment[name] = "many"
            self.refused(name + ": ", *bench)
