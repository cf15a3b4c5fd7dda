"""A project's HLSL through each of support.COMPILERS."""
import unittest
from pathlib import Path

from support import COMPILERS, Case, saved_forms

FILES = {
    "shaders/pair.hlsl": """/* Two
entry points. */
#include "lib/scale.hlsli"
#include <Engine.hlsli>
struct Vertex { float4 at : SV_Position; float4 color : COLOR; };
Vertex VS(float4 at : POSITION) { Vertex v = {at, float4(scale(1), GREEN, BLUE, 1)}; return v; }
float4 PS(Vertex v) : SV_Target { return v.color; }
float4 Alone() : SV_Target { return float4(scale(1), GREEN, BLUE, 1); }
""",
    "shaders/lib/scale.hlsli": """#pragma once
#include "factor.hlsli" /* beside this file,
not the first */
#if 0
#include "absent.hlsli"
#endif
float scale(float x) { return FACTOR * x; }
""",
    "shaders/lib/factor.hlsli": '#pragma once\n#include "scale.hlsli"\n#define FACTOR 2\n',
    "engine/Engine.hlsli": '#include "../shaders/lib/scale.hlsli"\n#define BLUE 4\n',
}
OPTIONS = "-I", "engine", "-D", "GREEN=3"


@unittest.skipUnless(COMPILERS, "WEFT_TEST_COMPILERS names no compiler")
class Project(Case):
    def compilers(self, edits={}):
        for name, text in FILES.items():
            for old, new in edits.items():
                text = text.replace(old, new)
            self.write(name, text)
        for compiler in COMPILERS:
            self.environment["WEFT_HLSL_COMPILER"] = compiler
            engine = FILES["engine/Engine.hlsli"]
            # DXC's #pragma once goes by how a path is spelt.
            is_dxc = "dxc" in Path(compiler).name
            self.write("engine/Engine.hlsli", engine.split("\n", 1)[1] if is_dxc else engine)
            yield compiler

    def assert_color(self, *arguments):
        done = self.weft("run", *arguments, *OPTIONS, "--size", "2x2", "--probe", "0,0", "--strict")
        self.assertEqual(done.out.split()[-4:], ["2", "3", "4", "1"])

    def test_includes_defines_and_entry_points(self):
        for compiler in self.compilers():
            with self.subTest(compiler):
                self.assert_color("shaders/pair.hlsl#PS", "--vs", "shaders/pair.hlsl#VS")
                self.assert_color(f"{self.folder}/shaders/pair.hlsl#Alone")

    def test_names_as_on_windows(self):
        for compiler in self.compilers({'"lib/scale': '"LIB\\Scale', "<Engine": "<engine"}):
            with self.subTest(compiler):
                self.assert_color("shaders/pair.hlsl#Alone")

    def test_files_as_other_editors_save_them(self):
        main = ('#include "k.hlsli"\nfloat4 main() : SV_Target {\n  float x = 1;\n'
                "  // 性能\n  x = K;\n  return x;\n}\n")
        header = "// 性能\n#define K 7\n"
        # In Shift JIS, the last byte of that comment is a backslash.
        forms = [*zip(saved_forms(main), saved_forms(header)),
                 (main.encode("shift_jis"), header.encode("shift_jis"))]
        for compiler in self.compilers():
            for number, (source, included) in enumerate(forms):
                with self.subTest(f"{compiler} {number}"):
                    self.write("影/k.hlsli", included)
                    done = self.weft("run", self.write("影/a.hlsl", source), "--probe", "0,0")
                    self.assertEqual(done.out, "o0(0,0) = 7 7 7 7\n")

    def test_errors_have_the_users_file_and_line(self):
        for edit, where in [({"FACTOR * x": "oops"}, "shaders/lib/scale.hlsli:7:"),
                            ({"v.color;": "oops;"}, "shaders/pair.hlsl:7:"),
                            ({"#if 0": "#if 1"}, "shaders/lib/scale.hlsli:")]:
            for compiler in self.compilers(edit):
                with self.subTest(compiler, edit=edit):
                    self.refused(where, "check", "shaders/pair.hlsl#PS", *OPTIONS)

    def test_a_scripts_section_includes_and_keeps_its_lines(self):
        script = ('% A comment.\n[pixel shader]\n#include "shaders/pair.hlsl"\n'
                  "float4 main() : SV_Target {{ return {}; }}\n"
                  "[test]\ndraw quad\nprobe (0, 0) rgba (2, 3, 4, 1)\n")
        for compiler in self.compilers():
            with self.subTest(compiler):
                self.weft("test", self.write("s", script.format("Alone()")), *OPTIONS, "--strict")
                done = self.weft("test", self.write("s", script.format("oops")), *OPTIONS, status=1)
                self.assertRegex(done.out, r"_0: 4:.*oops")
