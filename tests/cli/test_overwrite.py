"""No command loses an input, or one of its own outputs."""
import os
import subprocess

from support import GRADIENT, SAMPLE, WEFT, Case, dds, floats, png

TWO_TARGETS = GRADIENT.replace("ret", "mov o1, v1\nret").replace("dcl_output",
                                                                 "dcl_output o1\ndcl_output")
VERTEX = "vs_4_0\ndcl_input v0.xyzw\ndcl_output_siv o0.xyzw, position\nmov o0, v0\nret\n"
FILL = """cs_5_0
dcl_constantbuffer cb0[1], immediateIndexed
dcl_uav_raw u0
dcl_thread_group 1, 1, 1
store_raw u0.x, l(0), cb0[0].x
ret
"""
SCRIPT = f"[pixel shader asm]\n{GRADIENT}[test]\ndraw quad\nprobe (0, 0) f32 (0) within 1\n"
BYTES = b"abcdefghijklmnop"


class Overwriting(Case):
    def setUp(self):
        super().setUp()
        for name, contents in {
            "a.asm": GRADIENT, "b.asm": GRADIENT, "sample.asm": SAMPLE, "two.asm": TWO_TARGETS,
            "vertex": VERTEX, "table": "v0.xyz\n0 0 0\n0 1 0\n1 0 0\n", "fill.asm": FILL,
            "t.dds": dds(1, 1, floats(1)), "t.png": png(1, 1, b"abcd"), "bytes": BYTES,
            "bytes.xml": BYTES, "a.shader_test": SCRIPT, "b.shader_test": SCRIPT,
            "broken.shader_test": "[tset]\n", "a.txt": SCRIPT, "b.txt": SCRIPT,
        }.items():
            self.write(name, contents)
        for name in "a.cso", "b.cso":
            self.weft("asm", "a.asm", "-o", name)

    def contents(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}

    def harmless(self, message, *commands):
        before = self.contents()
        for command in commands:
            with self.subTest(command):
                self.refused(message, *command.split())
                self.assertEqual(self.contents(), before)

    def test_every_output_option_spares_every_kind_of_input(self):
        self.harmless(
            "not replacing the input",
            "asm a.asm -o a.asm", "dis a.cso -o a.cso",
            "run a.asm --vs vertex -o vertex", "bench a.asm --vs vertex -o vertex",
            "run a.asm --vs vertex --vertices table -o table",
            "run fill.asm -b u0=size=1 -o fill.asm", "run fill.asm -b t0=t.dds -o t.dds",
            "run a.asm -b cb0=bytes -o bytes", "diff vertex vertex -o vertex",
            "diff a.asm b.asm -b cb0=bytes -o bytes",
            "explain a.asm --pixel 0,0 --html a.asm", "explain vertex --vertex 0 --html vertex",
            "explain vertex --vertex 0 --vertices table --html table",
            "explain a.asm --vs vertex --pixel 0,0 -o vertex",
            "explain sample.asm -b t0=t.dds,mips=0 --pixel 0,0 --html t.dds",
            "explain fill.asm -b cb0=bytes.xml --thread 0 --html bytes.xml",
            "test a.shader_test --junit a.shader_test")

    def test_by_any_path_or_link(self):
        (self.folder / "sub").mkdir()
        (self.folder / "soft").symlink_to("a.asm")
        (self.folder / "here").symlink_to(".")
        os.link(self.folder / "a.asm", self.folder / "hard")
        names = "./a.asm", "sub/../a.asm", "here/a.asm", "soft", "hard", self.folder / "a.asm"
        self.harmless("which is a listing, with bytecode", *(f"asm a.asm -o {x}" for x in names),
                      *(f"asm {x} -o a.asm" for x in names))

    def test_through_the_standard_streams(self):
        for stream, mode, arguments in ("stdin", "rb", "- -o a.asm"), ("stdout", "ab", "a.asm -o-"):
            with open(self.folder / "a.asm", mode) as file:
                done = subprocess.run([WEFT, "asm", *arguments.split()], cwd=self.folder,
                                      stderr=subprocess.PIPE, **{stream: file})
            self.assertEqual((done.returncode, self.read("a.asm").decode()), (2, GRADIENT))

    def test_what_a_script_names_is_an_input_even_if_never_read(self):
        for line in ("[vertex shader file ../bytes.xml]", "[vb 1]\nfile ../bytes.xml",
                     "bind cb3=../bytes.xml", "if(sm<4) bind t0=../bytes.xml,mips=0",
                     "if(sm<4) probe image ../bytes.xml within 1"):
            self.write("sub/s", f"{SCRIPT}{line}\n")
            self.harmless("not replacing the input sub/../bytes", "test sub/s --junit bytes.xml")

    def test_a_wildcard_in_place_of_the_output(self):
        self.harmless(
            "name another file",
            "test --junit a.shader_test b.shader_test", "test --junit a.txt b.txt",
            "test --junit broken.shader_test b.shader_test", "test --junit t.dds a.txt",
            "asm -o a.asm b.asm", "dis -o a.cso b.cso", "run -o a.asm fill.asm",
            "explain --pixel 0,0 --html a.cso b.cso")

    def test_two_outputs_to_one_file(self):
        (self.folder / "link.png").symlink_to("new.png")
        self.harmless(
            "two outputs would go to one file",
            "run two.asm -o new.png -o new.png", "run two.asm -o new.png -o ./new.png",
            "run two.asm -o link.png -o new.png", "run two.asm -o t.png -o ./t.png",
            "bench two.asm -o new -o new", "run two.asm -o - -o /dev/stdout",
            "explain a.asm --pixel 0,0 -o new --html new")
        self.weft(*"run two.asm -o /dev/null -o /dev/null".split())

    def test_a_later_refusal_stops_the_earlier_outputs(self):
        self.harmless("not replacing", "run two.asm --vs vertex -o t.png -o vertex")

    def test_like_may_replace_like(self):
        for command in ("convert t.png -o t.png", "run sample.asm -b t0=t.dds -o t.dds",
                        "run a.asm -b t7=t.png -o t.png", "asm a.cso -o a.cso",
                        "dis a.asm -o a.asm", "dis a.cso -o b.asm", "asm a.asm -o b.cso",
                        "run fill.asm -b u0=bytes -b cb0=0x34333231 -o bytes"):
            self.weft(*command.split())
        self.assertEqual(self.read("bytes"), b"1234" + BYTES[4:])

    def test_a_command_may_be_repeated(self):
        for command in ("test a.txt --junit out.txt", "explain a.asm --pixel 0,0 --html page.asm",
                        "asm a.asm -o out.asm", "run a.asm --vs vertex -o picture") * 2:
            self.weft(*command.split())
