"""How an outside compiler is found and called. A script stands in for it."""
import json
import os
import signal
import sys

from support import GRADIENT, Case, saved_forms

SOURCE = "float4 main(float4 uv : TEXCOORD) : SV_Target { return uv; }\n"

COMPILER = """#!{python}
import json, os, shutil, sys
words = sys.argv[1:]
if len(words) == 1:
    sys.exit(print("vkd3d shader compiler version {version} using vkd3d-shader"))
source = open(words[-1]).read()
while "#include" in source:
    source = open(source.split('#include "')[1].split('"')[0]).read()
with open({folder!r} + "/calls", "a") as calls:
    print(json.dumps([words, source]), file=calls)
if "-E" in words and "-T" not in words:
    sys.exit(1)
if "oops" in source:
    sys.exit(words[-1] + ":1:1: W5300: Hm.\\n" + words[-1] + ":1:2: E5000: No such thing.")
if "hmm" in source:
    print(words[-1] + ":1:1: W5300: Hm.")
shutil.copy({folder!r} + "/product.cso",
            words[words.index({{"/T": "/Fo", "-T": "-Fo", "-p": "-o"}}[words[0]]) + 1])
"""


class Hlsl(Case):
    def setUp(self):
        super().setUp()
        self.weft("asm", self.write("product.asm", GRADIENT), "-o", "product.cso")
        (self.folder / "tmp").mkdir()
        self.environment.update(PATH=str(self.folder / "bin"), TMPDIR=str(self.folder / "tmp"))

    def tearDown(self):
        self.assertEqual(list((self.folder / "tmp").iterdir()), [])

    def install(self, name, version="1.14"):
        text = COMPILER.format(python=sys.executable, version=version, folder=str(self.folder))
        path = self.folder / self.write(name, text)
        path.chmod(0o755)
        return str(path)

    def calls(self):
        return [json.loads(line) for line in self.read("calls").splitlines()]

    def test_missing_or_old_compiler_says_what_to_install(self):
        advice = "HLSL needs vkd3d-compiler 1.14 or later"
        self.refused(advice, "run", self.write("a.hlsl", SOURCE))
        script = self.write("s", f"[pixel shader]\n{SOURCE}[test]\ndraw quad\n")
        self.refused(advice, "test", script)
        self.install("bin/vkd3d-compiler", "1.2")
        self.assertIn("is version 1.2", self.refused(advice, "check", "a.hlsl").err)

    def test_shader_argument(self):
        self.environment["WEFT_HLSL_COMPILER"] = self.install("my tools; $x/compiler")
        self.assertEqual(self.probe(SOURCE), [0.5, 0.5, 0, 1])
        self.weft("check", "probed.asm", "--profile", "ps_3_0", "--entry", "Blur")
        self.weft("check", self.write("c.hlsl", "[numthreads(1, 1, 1)] void main() {}"))
        self.assertEqual([words[:4] + words[-2:-1] for words, _ in self.calls()],
                         [["-p", "ps_5_0", "-e", "main", "dxbc-tpf"],
                          ["-p", "ps_3_0", "-e", "Blur", "d3dbc"],
                          ["-p", "cs_5_0", "-e", "main", "dxbc-tpf"]])
        self.assertEqual(self.calls()[0][1], SOURCE + "\n")
        self.refused("\na.hlsl:1:2: E5000: No such", "check", self.write("a.hlsl", "oops" + SOURCE))

    def test_source_may_be_saved_in_any_form(self):
        self.install("bin/vkd3d-compiler")
        for contents in saved_forms(SOURCE):
            self.assertIn("ps_4_0", self.weft("info", self.write("a.hlsl", contents)).out)
        self.assertEqual([source for _, source in self.calls()], [SOURCE + "\n"] * 4)

    def test_includes_start_beside_the_source(self):
        self.install("bin/vkd3d-compiler")
        self.write("sub/common.hlsli", SOURCE)
        shader = self.write("sub/a.hlsl", '#include "common.hlsli"\nvoid unused() {}')
        self.environment.update(PATH="none:bin", TMPDIR="tmp")  # Relative paths still hold.
        self.weft("check", shader)
        self.environment["WEFT_HLSL_COMPILER"] = "bin/vkd3d-compiler"
        self.weft("check", shader)
        self.assertEqual([source for _, source in self.calls()], [SOURCE + "\n"] * 2)

    def test_an_ignored_sigchld_does_no_harm(self):
        self.install("bin/vkd3d-compiler")
        ignoring = dict(preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
        self.weft("check", self.write("a.hlsl", SOURCE), **ignoring)
        self.refused("could not compile", "check", self.write("a.hlsl", "oops" + SOURCE),
                     **ignoring)

    def test_the_compilers_warnings_count(self):
        self.install("bin/vkd3d-compiler")
        self.weft("check", "--strict", self.write("a.hlsl", SOURCE))
        self.assertIn("W5300", self.weft("check", self.write("a.hlsl", "hmm" + SOURCE)).err)
        self.refused("--strict", "check", "--strict", "a.hlsl")

    def test_the_source_and_its_includes_are_not_overwritten(self):
        self.install("bin/vkd3d-compiler")
        self.write("sub/a.hlsl", '#include "b.h"\nvoid unused() {}')
        self.write("sub/b.h", ' #include "c.inc"\n')
        self.write("sub/c.inc", "#define X 1\n")
        for name in "sub/a.hlsl", "sub/b.h", "sub/c.inc":
            for command in "asm", "dis":
                self.refused("which is HLSL", command, "sub/a.hlsl", "-o", name)

    def test_fxc_is_found_on_the_path(self):
        self.install("bin/fxc")
        self.weft("check", self.write("a.hlsl", SOURCE))
        self.assertEqual(self.calls()[0][0][:4], ["/T", "ps_5_0", "/E", "main"])

    def test_fxc_gets_no_path_that_looks_like_a_switch(self):
        self.install("bin/fxc.exe")
        self.environment["WEFT_HLSL_COMPILER"] = "bin/fxc.exe"
        self.write("Include/a.hlsli", SOURCE)
        self.write("a.hlsl", "#include <a.hlsli>")
        self.weft("check", str(self.folder / "a.hlsl"), "-I", str(self.folder / "Include"), "-DA")
        words, source = self.calls()[0]
        self.assertEqual([word for word in words if word[0] in "/-"],
                         ["/T", "/E", "/Fo", "/D", "/I", "/I", "/nologo"])
        self.assertIn("A=1", words)
        self.assertEqual((self.folder / "tmp" / words[-3]).resolve(), self.folder / "Include")
        self.assertEqual(source, f'#line 1 "{self.folder}/Include/a.hlsli"\n{SOURCE}\n')

    def test_the_profile_is_one_that_the_compiler_can_make(self):
        self.install("bin/dxc")
        self.install("bin/vkd3d-compiler", "1.2")
        self.weft("check", self.write("a.hlsl", SOURCE))
        self.weft("test", self.write("s", "[pixel shader file a.hlsl#Blur]\n[test]\ndraw quad\n"))
        self.refused("Up to model 5", "check", "a.hlsl", "--profile", "ps_5_0")
        self.install("bin/vkd3d-compiler")
        self.weft("check", "a.hlsl")
        self.weft("check", "a.hlsl", "--profile", "ps_6_6", "-X", "-Od")
        self.assertEqual([words[:4] for words, _ in self.calls()],
                         [["-T", "ps_6_0", "-E", "main"], ["-T", "ps_6_0", "-E", "Blur"],
                          ["-p", "ps_5_0", "-e", "main"], ["-T", "ps_6_6", "-E", "main"]])
        self.assertEqual(self.calls()[3][0][-2:], ["-Od", "a.hlsl"])

    def test_a_section_that_needs_the_other_compiler_is_skipped_without_it(self):
        self.install("bin/vkd3d-compiler")
        self.write("s", f"[require]\nwave-ops\n[pixel shader]\n{SOURCE}"
                        "[test]\ndraw quad\nprobe (0, 0) f32 (0)\n")
        self.assertIn("needs DXC, for model 6\n0 passed, 0 failed, 1 skipped",
                      self.weft("test", "s").out)
        self.refused("Model 6 needs DXC", "test", "s", "--shader-model", "6")

    def test_the_stage_comes_from_the_entry_point(self):
        self.install("bin/vkd3d-compiler")
        self.write("a.hlsl", """
            struct Vertex { float4 at : SV_POSITION; };  // [numthreads(1, 1, 1)] void ps(
            [numthreads(8, 8, 1)] void cs() {}
            Vertex vs(float4 at : POSITION) { return (Vertex)at; }
            float4 ps(Vertex from, float4 at : SV_Position) : SV_Target { return vs(at).at; }
            void vs_out(float4 at : POSITION, out Vertex to) {}
            float4 vs_bare(float4 at : POSITION) : SV_Position { return at; }
            void ps_out(out float4 color : SV_Target, Vertex from) {}
            [maxvertexcount(3)] void gs(point Vertex from[1], inout PointStream<Vertex> to) {}
            [domain("tri")] [patchconstantfunc("f")] Vertex hs() {}
            [domain("tri")] Vertex ds() {}""")
        for entry in "cs vs ps vs_out vs_bare ps_out gs hs ds".split():
            self.weft("check", f"a.hlsl#{entry}")
            self.assertEqual(self.calls()[-1][0][:4], ["-p", f"{entry[:2]}_5_0", "-e", entry])

    def test_a_name_with_a_number_sign_may_be_a_file(self):
        self.weft("check", self.write("a#1.asm", GRADIENT))
        self.refused("#main names an entry point", "check", "product.asm#main")

    def test_mistakes_in_includes_and_defines(self):
        self.install("bin/vkd3d-compiler")
        self.write("b.h", '\n#include "c.h"')
        self.write("c.h", '\n\n#include "b.h"')
        self.refused("c.h:3", "check", self.write("a.hlsl", '#include "b.h"'))
        self.refused("there is no folder 'b.h'", "check", "a.hlsl", "-I", "b.h")
        for define in "=1", "1A", "A B", "A=1\n#error":
            self.refused("expected NAME or NAME=VALUE", "check", "a.hlsl", "-D", define)

    def test_an_include_in_a_comment_is_not_followed(self):
        self.write("b.h", '/* Use it so:\n#include "b.h"\n*/\n')
        self.write("c.h", 'string glob = "/*"; // /*\n#include "c.h"\n')
        self.environment["WEFT_HLSL_COMPILER"] = os.environ["MOCK_DXCOMPILER"]
        self.refused("could not compile", "check", self.write("a.hlsl", '#include "b.h"'))
        self.refused("c.h:2", "check", self.write("a.hlsl", '#include "c.h"'))

    def test_the_library_is_called_with_wide_arguments(self):
        self.environment["WEFT_HLSL_COMPILER"] = os.environ["MOCK_DXCOMPILER"]
        done = self.refused("could not compile", "check", self.write("a.hlsl", SOURCE), "-DA=é")
        self.assertIn(f"-T ps_6_0 -E main -D A=<e9> -I . a.hlsl {SOURCE}", done.err)
        self.refused("compiler crashed", "check", self.write("a.hlsl", "crash" + SOURCE))

    def test_a_shader_that_does_not_compile_fails_its_test(self):
        self.install("bin/vkd3d-compiler")
        test = "[test]\ndraw quad\nprobe (0, 0) rgba (0, 0, 0, 0)\n"
        self.write("a.hlsl", "oops" + SOURCE)
        for section in ("[pixel shader]\noops", "[pixel shader todo(sm<4)]\noops",
                        "[pixel shader file a.hlsl]"):
            with self.subTest(section):
                done = self.weft("test", self.write("s", f"{section}\n{test}"), status=1)
                self.assertRegex(done.out, "E5000: No such thing.\n0 passed, 1 failed, 0 skipped")

    def test_sections_are_compiled_once_for_each_model_and_options(self):
        self.install("bin/vkd3d-compiler")
        test = "[test]\ndraw quad\nprobe (0, 0) rgba (0, 0, 0, 0)\n"
        text = (f"[pixel shader]\n{SOURCE}{test}{test}[require]\noptions: row-major\n{test}"
                f"[pixel shader todo]\noops\n{test}")
        done = self.weft("test", self.write("s", text), "--shader-model", "5")
        self.assertRegex(done.out,
                         "skipped: the compiler cannot compile it as ps_5_0: 1:2: E5000.*\n"
                         "3 passed, 0 failed, 1 skipped")
        self.assertEqual(["--matrix-storage-order=row" in words for words, _ in self.calls()],
                         [False, True, True])
        self.assertTrue(self.calls()[0][1].startswith("\nfloat4 main"))
