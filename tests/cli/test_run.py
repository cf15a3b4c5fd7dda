"""Targets, stages, samples and dispatches under `weft run`."""
import shlex

from support import (GRADIENT, R32_FLOAT, R32_UINT, RGBA8, RGBA32_FLOAT, ROOT, SAMPLE, Case, dds,
                     floats, read_dds, saved_forms, words)

SEVERAL = """ps_4_0
dcl_output o0.xyzw
dcl_output o2.xyzw
dcl_output oDepth
mov o0.xyzw, l(1.0, 0.2, 0.0, 1.0)
mov o2.xyzw, l(5.0, 6.0, 7.0, 8.0)
mov oDepth, l(0.25)
ret
"""

VERTEX = """vs_4_0
dcl_input v0.xyzw
dcl_input v1.xyzw
dcl_output_siv o0.xyzw, position
dcl_output o1.xyzw
mov o0.xyzw, v0.xyzw
mov o1.xyzw, v1.xyzw
ret
"""

VERTEX_3 = """vs_3_0
dcl_position v0
dcl_texcoord v1
dcl_position o0
dcl_texcoord o1
add o0, v0, c0
mov o1, v1
"""

DOUBLING_GEOMETRY = """gs_4_0
dcl_input_siv v[3][0].xyzw, position
dcl_input v[3][1].xyzw
dcl_inputprimitive triangle
dcl_outputtopology trianglestrip
dcl_output_siv o0.xyzw, position
dcl_output o1.xyzw
dcl_maxout 3
""" + "".join(f"mov o0.xyzw, v[{n}][0].xyzw\nadd o1.xyzw, v[{n}][1].xyzw, v[{n}][1].xyzw\nemit\n"
              for n in range(3)) + "ret\n"

LOAD_SAMPLE_2 = """ps_4_1
dcl_resource_texture2dms(4) (float,float,float,float) t0
dcl_output o0.xyzw
ldms o0.xyzw, l(0, 0, 0, 0), t0.xyzw, l(2)
ret
"""

COMPUTE = """cs_5_0
dcl_uav_typed_texture2d (uint,uint,uint,uint) u0
dcl_uav_structured u1, 4
dcl_input vThreadID.xy
dcl_temps 1
dcl_thread_group 2, 2, 1
imad r0.x, vThreadID.y, l(10), vThreadID.x
store_uav_typed u0.xyzw, vThreadID.xyyy, r0.xxxx
atomic_iadd u1, l(1, 0, 0, 0), l(1)
ret
"""


class Run(Case):
    def test_a_probe_shades_only_the_pixels_near_it(self):
        endless_at_top = GRADIENT.replace("mov o0", "dcl_temps 1\nloop\nlt r0.x, l(0.1), v1.y\n"
                                                    "breakc_nz r0.x\nendloop\nmov o0")
        self.write("a.asm", endless_at_top)
        self.write("mesh", "v0.xyzw v1.xy\n-1 1 0 1 0 0\n3 1 0 1 2 0\n-1 -3 0 1 0 2\n")
        for stages in (), ("--vs", self.write("v.asm", VERTEX), "--vertices", "mesh"):
            job = "a.asm", *stages, "--size", "256x256", "--step-budget", "1K"
            lines = self.weft("run", *job, "--probe", "0,128", "--probe", "255,255").out
            self.assertEqual([[round(512 * float(word)) for word in line.split()[2:4]]
                              for line in lines.splitlines()],
                             [[1, 257], [511, 511]])
            self.weft("explain", *job, "--pixel", "7,200")
            self.refused("budget", "run", *job, "--probe", "0,128", "-o", "a.png")
            self.refused("budget", "run", *job, "--probe", "0,128", "--probe", "0,0")

    def test_a_drawn_pixel_may_be_probed_when_only_a_buffer_is_written(self):
        shader = self.write("uav.asm", "ps_5_0\ndcl_uav_raw u0\nstore_raw u0.x, l(0), l(7)\nret\n")
        self.weft("run", shader, "--size", "16x16", "--probe", "8,8")
        self.refused("is outside the 16x16", "run", shader, "--size", "16x16", "--probe", "16,8")

    def test_default_size_and_format(self):
        self.weft("run", self.write("a.asm", GRADIENT), "-o", "a.dds")
        width, height, dxgi, _, texels = read_dds(self.read("a.dds"))
        self.assertEqual((width, height, dxgi), (256, 256, RGBA32_FLOAT))
        self.assertEqual(texels[16:32], floats(1.5 / 256, 0.5 / 256, 0, 1))
        self.write("t.dds", dds(4, 2, floats(*range(10)), mips=2))
        for keys, size in ("", (4, 2)), (",mips=1:1", (2, 1)):
            self.weft("run", self.write("b.asm", SAMPLE), "-b", "t0=t.dds" + keys,
                      "--format", "r32_float", "-o", "b.dds")
            self.assertEqual(read_dds(self.read("b.dds"))[:3], (*size, R32_FLOAT))

    def test_each_output_goes_to_the_next_file(self):
        done = self.weft("run", self.write("a.asm", SEVERAL), "--size", "1x1", "--probe", "0,0",
                         "-o", "a.png", "-o", "b.exr", "-o", "c.dds")
        self.assertEqual(done.out.splitlines()[1:], ["o2(0,0) = 5 6 7 8", "oDepth(0,0) = 0.25"])
        self.weft("convert", "a.png", "-o", "a.dds")
        self.assertEqual(read_dds(self.read("a.dds"))[2:], (RGBA8, 1, bytes([255, 51, 0, 255])))
        self.assertEqual(self.probe(SAMPLE, "t0=b.exr"), [5, 6, 7, 8])
        self.assertEqual(read_dds(self.read("c.dds"))[4], floats(0.25))

    def test_vertex_shader_gets_a_quad_by_default(self):
        pixel = "ps_3_0\ndcl_texcoord v0\nmad oC0, v0, c1.x, c0\n"
        more = "--vs", self.write("v.asm", VERTEX_3)
        # Direct3D 9 puts pixel centres on whole numbers.
        self.assertEqual(self.probe(pixel, "c1=4", "ps:c0=0,0,9", at="1,2", size="4x4", more=more),
                         [1, 2, 9, 4])
        self.refused("give it with --vs", "run", "v.asm")

    def test_table_of_vertices_is_drawn_with_depth(self):
        rows = [f"{x} {y} {z}  {red}" for z, red in ((0.25, 1), (0.5, 2))
                for x, y in ((-1, -1), (-1, 3), (3, -1))]
        table = self.write("v.txt", "# Near, then far\nv0.xyz v1.x\n" + "\n".join(rows))
        more = "--vs", self.write("v.asm", VERTEX), "--vertices", table
        self.assertEqual(self.probe(GRADIENT, more=more), [1, 0, 0, 1])
        geometry = "--gs", self.write("g.asm", DOUBLING_GEOMETRY)
        self.assertEqual(self.probe(GRADIENT, more=more + geometry), [2, 0, 0, 2])
        for text, message in (("v0\n", "v.txt:1: error: expected headings"),
                              ("v0.xy\n\n1\n", "v.txt:3: error: the row has fewer"),
                              ("v0.x\n1 2\n", "the row has more"), ("v0.x\n", "no vertices")):
            self.write(table, text)
            self.refused(message, "run", "probed.asm", *more)

    def test_table_may_be_saved_in_any_form(self):
        more = "--vs", self.write("v.asm", VERTEX), "--vertices", "v.txt"
        for contents in saved_forms("# Größe\nv0.xy v1.x\n-1 -1 7\n-1 3 7\n3 -1 7\n"):
            self.write("v.txt", contents)
            self.assertEqual(self.probe(GRADIENT, more=more), [7, 0, 0, 1])

    def test_samples_are_saved_as_slices_and_load_back(self):
        # The left half of the pixel has samples 0 and 2 of the standard pattern.
        table = self.write("v.txt", "v0.xy v1.x\n-1 -1 1\n-1 1 1\n0 -1 1\n0 1 1\n")
        job = ("run", self.write("a.asm", GRADIENT), "--vs", self.write("v.asm", VERTEX), "--size",
               "1x1", "--vertices", table, "--topology", "triangle_strip", "--samples", "4")
        done = self.weft(*job, "--format", "R32_FLOAT", "-o", "a.dds", "--probe", "0,0")
        self.assertIn("o0(0,0) sample 2 = 1 0 0 1\n", done.out)
        self.assertEqual(read_dds(self.read("a.dds"))[3:], (4, floats(1, 0, 1, 0)))
        self.assertEqual(self.probe(LOAD_SAMPLE_2, "t0=a.dds,samples=4")[0], 1)
        self.weft(*job, "-o", "a.exr")
        self.assertEqual(self.probe(SAMPLE, "t0=a.exr")[0], 0.5)

    def test_render_state(self):
        shader = self.write("a.asm", "ps_2_0\ndef c0, 1, 0, 0, 0.5\nmov oC0, c0\n")
        job = ("run", shader, "--probe", "0,0", "--state", "fog-colour 0 1 0", "--state")
        self.assertIn("= 0.75 0.25 0 0.5\n", self.weft(*job, "fog linear 0 4").out)
        self.assertIn("= 0 0 0 0\n", self.weft(*job, "alpha test less 0.5").out)
        self.refused("[N7]", *job, "alpha test less 128")
        self.refused("--state: expected alpha test, fog", *job, "lighting on")
        self.refused("--state cannot go with a compute shader", "run",
                     self.write("c.asm", COMPUTE), "--state", "fog disable")

    def test_dispatch(self):
        shader = self.write("c.asm", COMPUTE)
        done = self.weft("run", shader, "-b", "u0=size=3x2,format=R32_UINT", "--probe", "1",
                         "-b", "u1=" + self.write("in", words(5, 100)),
                         "-o", "a.dds", "-o", "b.bin")
        self.assertEqual(read_dds(self.read("a.dds")),
                         (3, 2, R32_UINT, 1, words(0, 1, 2, 10, 11, 12)))
        self.assertEqual((self.read("b.bin"), self.read("in")), (words(5, 108), words(5, 100)))
        self.assertEqual(done.out, "u0(1) = 1 0 0 1\nu1(1) = 0x0000006c\n")

    def test_an_output_that_is_not_what_it_seems_is_a_warning(self):
        done = self.weft("run", self.write("c.asm", COMPUTE), "--groups", "1", "-o", "a.png",
                         "-o", "b.png")
        self.assertRegex(done.err, "^b.png: warning: u1 is a buffer")
        done = self.weft("run", self.write("a.asm", GRADIENT), "--format", "R32_UINT")
        self.assertIn("o0 is declared to hold floats, but is bound as R32_UINT", done.err)

    def test_unbound_uavs_are_made_for_the_groups(self):
        done = self.weft("run", self.write("c.asm", COMPUTE), "--groups", "3,2,1", "--probe", "5,3",
                         "--probe", "1")
        self.assertIn("u0(5,3) = 35 35 35 35\n", done.out)
        self.assertIn("u1(1) = 0x00000018\n", done.out)
        self.refused("--samples cannot go with a compute shader", "run", "c.asm", "--samples", "2")

    def test_demo_draws_the_picture_in_the_docs(self):
        comment = (ROOT / "examples/demo.asm").read_text().replace("\\\n//", "")
        command = next(line for line in comment.splitlines() if "weft run" in line)
        (self.folder / "examples").symlink_to(ROOT / "examples")
        self.assertEqual(self.weft(*shlex.split(command)[2:]).err, "")
        self.weft("convert", "demo.png", "-o", "drawn.dds")
        self.weft("convert", str(ROOT / "docs/images/demo.png"), "-o", "shown.dds")
        self.assertTrue(self.read("drawn.dds") == self.read("shown.dds"))
