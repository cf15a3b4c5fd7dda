"""Scripts that make pictures, and the template that starts one."""
from meshes import MeshCase, vertex_shader
from support import COMPILERS, GRADIENT, SAMPLE, floats, read_dds
from test_baking import LOAD, NAMED, SHOW_3, rectangles

TARGET = "[rtv 0]\nsize (2d, 4, 4)\n"
DOUBLE = SAMPLE.replace("sample o0.xyzw", "dcl_temps 1\nsample r0.xyzw").replace(
    "ret", "add o0.xyzw, r0.xyzw, r0.xyzw\nret")


def shader(text, stage="pixel"):
    return f"[{stage} shader asm]\n{text}\n"


class Passes(MeshCase):
    def script(self, *parts, status=0):
        return self.weft("test", self.write("in/a.shader_test", "".join(parts)), status=status)

    def test_each_pass_reads_the_one_before(self):
        done = self.script(
            TARGET, shader(GRADIENT), "[test]\ndraw quad\nsave rtv 0 first pass.dds\n",
            shader(DOUBLE), "[test]\nbind t0=rtv 0\ndraw quad\nbind t0=rtv 0,mips=generate\n",
            "[rtv 0]\nsize (2d, 1, 1)\n[test]\nbind s0=point,minlod=2\ndraw quad\n"
            "save rtv 0 last.dds\n")
        self.assertEqual((done.out, done.err), ("saved in/first pass.dds\nsaved in/last.dds\n"
                                                "0 passed, 0 failed, 0 skipped\n", ""))
        self.assertEqual(self.texels("in/first pass.dds")[0][1], (0.375, 0.125, 0, 1))
        self.assertEqual(self.texels("in/last.dds"), [[(2, 2, 0, 4)]])

    def test_a_mesh_with_depth_then_a_pass_with_no_vertex_shader(self):
        self.write("in/m.csv", "POSITION.xyz\n0 -3 0.25\n-4 0 0.25\n0 3 0.25\n")
        done = self.script(
            TARGET, "[dsv]\nsize (2d, 4, 4)\n", shader(vertex_shader("POSITION"), "vertex"),
            "[test]\nclear dsv 1\ndraw mesh m.csv\nsave dsv z.dds\n[vertex shader none]\n",
            shader(DOUBLE), "[test]\nbind t0=dsv\ndraw quad\nprobe (0, 0) f32 (0.5)\n"
            "probe (3, 0) f32 (2)\n")
        self.assertEqual(done.err, "")
        self.assertEqual(read_dds(self.read("in/z.dds"))[4], floats(0.25, 0.25, 1, 1) * 4)

    def test_padding_spares_every_chart_that_was_baked(self):
        self.write("in/a.csv", rectangles(4, (0, 0, 1, 4)))
        self.write("in/b.csv", rectangles(4, (1, 0, 2, 4)))
        self.script(TARGET, shader(SHOW_3.format("color")), "[test]\nbind COLOR=3\nbake a.csv\n"
                    "bind COLOR=5\nbake uv TEXCOORD0 b.csv\npad 1\nsave rtv 0 out.dds\n")
        self.assertEqual([texel[0] for texel in self.texels("in/out.dds")[2]], [3, 5, 5, 0])

    def test_nothing_is_saved_after_a_pass_has_failed(self):
        done = self.script(TARGET, shader("ps_4_0\nnonsense"), "[test]\ndraw quad\n",
                           shader(GRADIENT), "[test]\ndraw quad\nsave rtv 0 out.png\n", status=1)
        self.assertIn("failed: not saved, since nothing ran at line 7", done.out)
        self.assertFalse((self.folder / "in/out.png").exists())

    def test_only_a_script_that_saves_is_warned_of_what_it_leaves_out(self):
        self.write("in/m.csv", "POSITION.x\n0\n0\n0\n")
        parts = (TARGET, shader(NAMED), shader(vertex_shader("POSITION"), "vertex"),
                 "[test]\nuniform 4 float 1\ndraw mesh m.csv\nprobe (0, 0) f32 (0)\n")
        self.assertEqual(self.script(*parts).err, "")
        warnings = self.script(*parts, "save rtv 0 a.png\nbind Glos=1\n").err
        for words in "constant Tint is read", "covered no pixel", "Glos":
            self.assertIn(words, warnings)

    def test_mistakes(self):
        for message, line in {"expected a path": "save rtv 0", "no [uav 2]": "save uav 2 a.dds",
                              "unknown file type": "save rtv 0 a.gif", "to stdout": "save rtv 0 -",
                              "not replacing the input": "save uav 0 a.shader_test",
                              "nothing to pad": "pad 2", "no [rtv 3]": "bind t0=rtv 3",
                              "needs a [vertex shader]": "draw mesh m.obj",
                              "in/m.obj: error: cannot open": "bake m.obj",
                              "such as TEXCOORD1.xy": "[stream output]\n0 TEXCOORD1.xz",
                              "no [vb 5]": "[stream output]\n5 SV_Position.x\n[test]\ndraw quad",
                              }.items():
            done = self.script(TARGET, "[uav 0]\nsize (buffer, 1)\n", shader(GRADIENT),
                               f"[test]\n{line}\n", status=2)
            self.assertIn(message, done.err)


class Templates(MeshCase):
    def run_template(self, *arguments, edits=()):
        text = self.weft("info", "--template", *arguments).out
        for old, new in edits:
            self.assertIn(old, text)
            text = text.replace(old, new)
        return self.weft("test", "--strict", self.write("t.shader_test", text))

    def test_it_has_each_constant_that_is_read_with_its_default(self):
        path = self.write("p.asm", NAMED)
        self.assertNotIn("Spare", self.weft("info", "--template", path).out)
        self.run_template(path, edits=[
            ("r8g8b8a8-unorm", "r32g32b32a32-float"), ("Tint=0,0,0,0", "Tint=1,2,3,4"),
            ("Gloss=0", "Gloss=10"), ("rtv0.png", "a.dds")])
        self.assertEqual(self.texels("a.dds")[0][0], (12, 22, 32, 42))

    def test_unedited_it_gives_what_a_run_with_no_bindings_does(self):
        for text in GRADIENT, SAMPLE, "ps_2_0\ndcl t0\ndcl_2d s3\ntexld r0, t0, s3\n" \
                                      "add r0, r0, c2\nmov oC0, r0\n":
            self.run_template(self.write("p.asm", text))
            self.weft("run", "p.asm", "-o", "run.png")
            self.assertEqual(self.read("rtv0.png"), self.read("run.png"))

    def test_hlsl_keeps_its_model_and_entry_point(self):
        path = self.write("a.hlsl", "float4 Tint; float4 shade() : SV_Target { return Tint; }\n")
        for compiler in COMPILERS or self.skipTest("there is no real compiler"):
            self.environment["WEFT_HLSL_COMPILER"] = compiler
            self.assertRegex(self.weft("info", "--template", path, "--entry", "shade").out,
                             r"model >= [56]\.0\n\n\[pixel shader file a.hlsl#shade\]")
            self.run_template(path, "--entry", "shade", edits=[("Tint=0,", "Tint=1,")])

    def test_its_vertex_shader_has_the_inputs_of_a_run(self):
        job = (self.write("p.asm", GRADIENT), "--size", "4x4", "--vs",
               self.write("v.asm", vertex_shader("POSITION", "TEXCOORD0")))
        self.run_template(*job, edits=[("r8g8b8a8-unorm", "r32g32b32a32-float"),
                                       ("rtv0.png", "a.dds")])
        self.assert_near(self.texels("a.dds")[1][2][:2], (0.625, 0.375))

    def test_a_colour_covers_a_texture_that_is_loaded_by_position(self):
        self.run_template(self.write("p.asm", LOAD), "--size", "4x4", edits=[
            ("r8g8b8a8-unorm", "r32g32b32a32-float"), ("t1=color=0:0", "t1=color=2:3"),
            ("rtv0.png", "a.dds")])
        self.assertEqual(self.texels("a.dds")[0][0], (2, 3, 0, 0))

    def test_it_bakes(self):
        job = (self.write("p.asm", SHOW_3.format("texcoord")), "--size", "8x8", "--bake", "--pad",
               "2", "--vertices", self.write("m.csv", rectangles(8, (1, 1, 3, 3))))
        self.run_template(*job)
        self.weft("run", *job, "-o", "run.png")
        self.assertEqual(self.read("rtv0.png"), self.read("run.png"))

    def test_mistakes(self):
        self.refused("--bake needs --template", "info", self.write("p.asm", GRADIENT), "--bake")
        self.refused("cannot come from stdin", "info", "--template", "-", stdin=GRADIENT.encode())
        self.refused("give it with --vs", "info", "--template",
                     self.write("v.asm", vertex_shader("POSITION")))
