"""Baking onto a mesh, padding, colours as textures, and the warnings that a bake needs."""
import random

from meshes import MeshCase, signature, vertex_shader
from support import COMPILERS, DXIL, GRADIENT, SAMPLE, dds, floats, read_dds

# Over the whole texture, at (10u, 20v, 5): far outside the view. Its second triangle is mirrored.
SHEET = "POSITION.xyz NORMAL.xyz TEXCOORD0.xy TEXCOORD1.xy\n" + "".join(
    f"{10 * u} {20 * v} 5  1 2 3  {u} {v}  {v} {u}\n"
    for u, v in ((0, 0), (1, 0), (0, 1), (1, 1), (1, 0), (0, 1)))

LOAD = ("ps_4_0\ndcl_resource_texture2d (float,float,float,float) t1\n"
        "dcl_resource_texture2d (float,float,float,float) t10\ndcl_temps 1\ndcl_output o0\n"
        "resinfo r0, l(0), t10.xyzw\nld o0, l(3, 2, 0, 0), t1.xyzw\nret\n")

SHOW_3 = "ps_3_0\ndcl_{} v0\nmov oC0, v0\n"

NAMED = """// Buffer Definitions:
// cbuffer Params
// {
//   float4 Tint; // Offset: 0 Size: 16
//   float Gloss; // Offset: 16 Size: 4
//   float Spare; // Offset: 20 Size: 4 [unused]
//   float Gain; // Offset: 24 Size: 4
//      = 0x40000000
// }
// Resource Bindings:
// Name Type Format Dim Slot Elements
// ---- ---- ------ --- ---- --------
// Params cbuffer NA NA 0 1
ps_4_0
dcl_constantbuffer cb0[2], immediateIndexed
dcl_output o0.xyzw
mad o0.xyzw, cb0[0].xyzw, cb0[1].xxxx, cb0[1].zzzz
ret
"""


def rectangles(size, *boxes):
    """Charts from (left, top) to (right, bottom), in texels."""
    return "TEXCOORD0.xy\n" + "".join(
        f"{box[x] / size} {box[y] / size}\n" for box in boxes
        for x, y in ((0, 1), (2, 1), (0, 3), (0, 3), (2, 1), (2, 3)))


class Baking(MeshCase):
    def bake(self, shader, *more, mesh=SHEET, size=4, warning=""):
        done = self.weft("run", self.write("p.asm", shader), "--vertices", self.write("m", mesh),
                         "--bake", "--size", f"{size}x{size}", "-o", "out.dds", *more)
        self.assertTrue(warning in done.err if warning else not done.err, done.err)
        return self.texels("out.dds")

    def assert_sheet(self, texels, value):
        centres = [(n + 0.5) / 4 for n in range(4)]
        self.assert_near(texels, [[value(u, v) for u in centres] for v in centres])

    def test_the_shaders_see_real_positions_in_every_model(self):
        by_vertex_shader = vertex_shader("NORMAL", "POSITION", "TEXCOORD1")
        for pixel, *more in (
                (GRADIENT, "--vs", self.write("v4.asm", by_vertex_shader)),
                (GRADIENT, "-b", "v1=mesh:POSITION"),
                (signature("Input", ["COLOR", "POSITION"]) + GRADIENT,),
                (SHOW_3.format("position1"), "-b", "POSITION1=mesh:POSITION"),
                ("ps_2_0\ndcl t7\nmov oC0, t7\n", "-b", "TEXCOORD7=mesh:POSITION"),
                ("ps_2_0\ndcl t2\nmov oC0, t2\n", "--vs", self.write(
                    "v2.asm", "vs_2_0\ndcl_position v0\ndcl_normal v1\ndcl_texcoord1 v2\n"
                    "add oPos, v1, c0\nmov oT0, v2\nmov oT2, v0\n"))):
            with self.subTest(pixel):
                self.assert_sheet(self.bake(pixel, *more), lambda u, v: (10 * u, 20 * v, 5, 1))

    def test_another_attribute_may_lay_the_mesh_out(self):
        self.assert_sheet(self.bake(SHOW_3.format("texcoord"), "--bake-uv", "TEXCOORD1"),
                          lambda u, v: (v, u, 0, 1))

    def test_a_pixel_shader_alone(self):
        packed = ("ps_3_0\ndcl_normal v0.xy\ndcl_texcoord v0.zw\ndcl vFace\ndcl_color v1\n"
                  "mul r0, v0, vFace\nmul oC0, r0, v1\n")
        self.assert_sheet(self.bake(packed), lambda u, v: (1, 2, u, v))
        self.assert_sheet(self.bake(packed, "-b", "NORMAL=7,8"), lambda u, v: (7, 8, u, v))
        self.assert_sheet(self.bake(SHOW_3.format("tangent"), warning="has no TANGENT0, so v0"),
                          lambda u, v: (u, v, 0, 1))

    def test_padding_takes_the_nearest_texel_within_its_distance(self):
        rng, size = random.Random(19), 32
        for distance in 1, 2, 5, 100:
            corners = [(rng.randrange(7) + x, rng.randrange(7) + y)
                       for x, y in rng.sample([(x, y) for x in (0, 11, 22) for y in (0, 22)], 4)]
            boxes = [(x, y, x + rng.randint(1, 4), y + rng.randint(1, 4)) for x, y in corners]
            inside = {(x, y) for box in boxes for x in range(*box[::2]) for y in range(*box[1::2])}
            texels = self.bake(SHOW_3.format("texcoord"), "--pad", str(distance),
                               mesh=rectangles(size, *boxes), size=size)
            for y, row in enumerate(texels):
                for x, (u, v, _, alpha) in enumerate(row):
                    least = min((x - i) ** 2 + (y - j) ** 2 for i, j in inside)
                    self.assertEqual(alpha, round(least ** 0.5) <= distance, (x, y))
                    if alpha:
                        i, j = int(u * size), int(v * size)
                        self.assertIn((i, j), inside)
                        self.assertEqual((x - i) ** 2 + (y - j) ** 2, least)

    def test_padding_leaves_cut_outs_and_fills_partly_covered_texels(self):
        cut = "ps_3_0\ndef c0, -0.5, 0, 0, 0\ndcl_texcoord v0\nadd r0, v0, c0\ntexkill r0\n" \
              "mov oC0, v0\n"
        self.assertEqual([texel[3] for texel in self.bake(cut, "--pad", "2")[0]], [0, 0, 1, 1])
        job = ("run", self.write("p.asm", SHOW_3.format("color")), "--bake", "--size", "4x4",
               "--vertices", self.write("m", rectangles(4, (0, 0, 1.5, 4))), "--samples", "4",
               "-o", "out.exr")
        for padding, alpha in ("0", 0.5), ("1", 1):
            self.weft(*job, "--pad", padding)
            self.assertEqual(self.probe(SAMPLE, "t0=out.exr", at="1,1", size="4x4")[3], alpha)

    def test_doubtful_charts_are_warnings(self):
        for warning, boxes in {"overlap, so 33% of": [(0, 0, 4, 4), (0, 0, 2, 4)],
                               "reach from (0, -0.5) to (2, 1)": [(0, -2, 8, 4)],
                               "covered no pixel: no triangle's": [(0.6, 0.6, 1.4, 1.4)]}.items():
            self.bake(SHOW_3.format("texcoord"), mesh=rectangles(4, *boxes), warning=warning)

    def test_settings_that_cannot_work_are_refused(self):
        job = "run", self.write("p.asm", GRADIENT)
        mesh = "--vertices", self.write("m", SHEET)
        self.refused("--bake needs a mesh from --vertices", *job, "--bake")
        self.refused("--vertices needs --vs, or --bake", *job, *mesh)
        self.refused("--pad needs --bake", *job, "--pad", "2")
        self.refused("--bake-uv needs --bake", *job, "--bake-uv", "TEXCOORD1")
        self.refused("m: error: the mesh has no UV to bake by; it has POSITION, NORMAL", *job,
                     *mesh, "--bake", "--bake-uv", "UV")
        self.refused("--depth needs --vs", *job, *mesh, "--bake", "--depth", "z.dds")


class Draws(MeshCase):
    def draw(self, rows, *more, pixel=GRADIENT):
        mesh = self.write("m", "POSITION.xyzw COLOR.x\n" + "".join(f"{row} 1\n" for row in rows))
        return self.weft("run", self.write("p.asm", pixel), "--size", "2x1", "--vertices", mesh,
                         "--vs", self.write("v.asm", vertex_shader("POSITION", "COLOR")), *more)

    def test_the_depth_buffer_is_saved(self):
        done = self.draw(["0 -3 0.25 1", "-4 0 0.25 1", "0 3 0.25 1"], "--depth", "z.dds")
        self.assertEqual((done.err, read_dds(self.read("z.dds"))[4]), ("", floats(0.25, 1)))

    def test_hidden_pixels_are_not_shaded_to_find_out_whether_any_was_drawn(self):
        endless_behind = ("ps_4_0\ndcl_input_ps_siv linear noperspective v0.z, position\n"
                          "dcl_output o0\ndcl_temps 1\nlt r0.x, v0.z, l(0.5)\nloop\n"
                          "breakc_nz r0.x\nendloop\ndiscard_z r0.x\nmov o0, l(1.0)\nret\n")
        layers = [f"{corner} {z} 1" for z in (0.25, 0.75) for corner in ("-4 -4", "0 4", "4 -4")]
        near = layers[:3] * 300  # more than a batch, so that their depth is written by then
        self.draw(near + layers[3:], "-o", "a.png", "--strict", "--step-budget", "1K",
                  pixel=endless_behind)

    def test_a_draw_that_covers_no_pixel_says_why(self):
        def triangle(z=0.5, w=1, x=0, size=4):
            return [f"{x - size} {-size} {z} {w}", f"{x} {size} {z} {w}",
                    f"{x + size} {-size} {z} {w}"]

        for cause, rows in {"same position, as when a matrix": ["0 0 0 0"] * 3,
                            "NaN": triangle(z="nan"), "behind the eye": triangle(w=-1),
                            "before the near plane": triangle(z=-0.5), "far plane": triangle(z=2),
                            "right of the view": triangle(x=9), "too few": triangle()[:2],
                            "too small": triangle(size=0.1)}.items():
            for output in ("-o", "a.png"), ("--probe", "0,0"):
                self.assertRegex(self.draw(rows, *output).err, f"covered no pixel: .*{cause}")
        discards = GRADIENT.replace("mov", "discard_z l(0)\nmov")
        self.assertIn("discarded", self.draw(triangle(), "-o", "a.png", pixel=discards).err)
        self.assertEqual(self.draw(triangle(z=1), "-o", "a.png").err, "")
        for test, is_empty in ("greater", False), ("less", True):  # Its alpha is 1.
            said = self.draw(triangle(z=1), "-o", "a.png", "--state", f"alpha test {test} 0.5").err
            self.assertEqual("failed the alpha" in said, is_empty, said)
        for states, is_culled in ((["cull back"], False), (["cull front"], True),
                                  (["cull back", "front-face ccw"], True)):
            more = [word for state in states for word in ("--state", state)]
            self.assertEqual("culled" in self.draw(triangle(), "-o", "a.png", *more).err, is_culled)


class Bindings(MeshCase):
    def warnings(self, shader, *bindings):
        more = [word for binding in bindings for word in ("-b", binding)]
        return self.weft("run", self.write("p.asm", shader), "--probe", "0,0", *more).err

    def test_a_colour_is_a_texture_of_any_shape(self):
        for shape in "1d", "1darray", "2d", "2darray", "3d", "cube", "cubearray":
            shader = SAMPLE.replace("2d", shape).replace("4_0", "4_1").replace("v1.xyxx", "v1.xyxy")
            self.assertEqual(self.probe(shader, "t0=color=2:-0.5:0.25:0"), [2, -0.5, 0.25, 0])
        self.assertEqual(self.probe(SAMPLE, "t0=color=2:0:0,format=R8G8B8A8_UNORM"), [1, 0, 0, 1])
        load = ("ps_4_1\ndcl_resource_texture2dms(4) (uint,uint,uint,uint) t0\ndcl_temps 1\n"
                "dcl_output o0\nld2dms r0, l(5, 0, 0, 0), t0, l(3)\nutof o0, r0\nret\n")
        self.assertEqual(self.probe(load, "t0=color=7:8:9,size=8x8"), [7, 8, 9, 1])

    def test_one_texel_is_a_warning_where_the_shader_loads_by_position(self):
        ranged = LOAD.replace("4_0", "5_1").replace(") t1\n", ") T0[1:1], space=0\n").replace(
            ") t10\n", ") T1[10:10], space=0\n").replace("t1.", "T0[1].").replace("t10.", "T1[10].")
        hlsl = ("Texture2D A : register(t1), B : register(t10); SamplerState S;\n"
                "float4 main(float4 p : SV_Position) : SV_Target\n"
                "{ return A.Load(int3(p.xy, 0)) + B.Sample(S, p.xy); }\n")
        for text, compiler in (LOAD, ""), (ranged, ""), *((hlsl, each) for each in COMPILERS):
            self.environment["WEFT_HLSL_COMPILER"] = compiler
            job = "run", self.write("p.hlsl" if compiler else "p.asm", text), "--probe", "0,0"
            said = self.weft(*job, "-b", "t1=color=1:0:0", "-b", "t10=color=0:1:0").err
            self.assertRegex(said, r"\A.*: t1 is addressed by position.*\n\Z")
            self.weft(*job, "-b", "t1=color=1:0:0,size=1x1", "-b", "t10=color=0:1:0", "--strict")
        store = ("cs_5_0\ndcl_uav_typed_texture2d (float,float,float,float) u0\n"
                 "dcl_thread_group 1, 1, 1\nstore_uav_typed u0.xyzw, l(1, 1, 0, 0), l(0.5)\nret\n")
        self.assertIn("u0 is addressed by position", self.warnings(store, "u0=color=1:0:0"))

    def test_a_colour_sets_the_size_only_if_it_has_one(self):
        for keys, size in ("", (256, 256)), (",size=3x2", (3, 2)):
            self.weft("run", self.write("p.asm", SAMPLE), "-b", f"t0=color=1:1:1{keys}", "-o",
                      "a.dds")
            self.assertEqual(read_dds(self.read("a.dds"))[:2], size)

    def test_mistakes_get_advice(self):
        self.write("a.dds", dds(1, 1, floats(1)))
        for binding, advice in {
            "t0=linear,wrap": "looks like a sampler, but a texture is wanted here; bind it to s#",
            "t0=point,bias=1": "looks like a sampler", "t0=a.dds,linear": "as in s0=linear",
            "t0=color=1,0,0,1": "with colons", "t0=color=1:0": "expected R:G:B:A",
            "t0=a.dds,color=1:0:0": "cannot go with a file", "t0=colour=1:0:0": "mean 'color'?",
            "t0=a.dds,mip=1": "did you mean 'mips'?", "s0=linear,warp": "did you mean 'wrap'?",
            "t0=a.dds,format=DXGI_FORMAT_R32_FLAOT": "did you mean 'R32_FLOAT'?",
        }.items():
            self.refused(advice, "run", self.write("p.asm", SAMPLE), "-b", binding)
        self.assertIn("tnit is not used; did you mean 'Tint'?", self.warnings(NAMED, "tnit=1"))
        self.assertIn("one colour is color=", self.warnings(SAMPLE, "t0=1,0,0,1"))
        self.assertIn("looks like a sampler", self.warnings(SAMPLE, "t5=linear"))
        self.assertIn("v1 is not used; mesh: feeds only", self.warnings(SAMPLE, "v1=mesh:NORMAL"))

    def test_constants_that_are_read_but_never_set(self):
        self.assertIn("the constants Tint, Gloss are read but never set", self.warnings(NAMED))
        self.assertIn("the constant Gloss is read", self.warnings(NAMED, "Tint=1,1,1,1"))
        self.assertEqual(self.warnings(NAMED, "cb0[0]=0,0,0,0,0"), "")
        job = "run", str(DXIL / "tint.dxil"), "--probe", "0,0"
        self.assertIn("the constants Tint, Lights are read", self.weft(*job).err)
        self.assertIn("constant Tint is", self.weft(*job, "-b", "Lights[1].turn=1,0,0,1").err)
