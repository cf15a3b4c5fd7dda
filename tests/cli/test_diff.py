"""weft diff."""
import json
import shlex

from support import ENDLESS, GRADIENT, SAMPLE, Case, read_dds, words

CONSTANT = "ps_4_0\ndcl_output o0.xyzw\nmov o0.xyzw, l(1.0, 0, 0, {})\nret\n"

BRANCHING = """ps_4_0
dcl_constantbuffer cb0[1], immediateIndexed
dcl_input_ps linear v1.xy
dcl_output o0.xyzw
dcl_temps 2
mov r0.xyzw, l(0, 0, 0, 0)
loop
  uge r1.x, r0.x, cb0[0].x
  breakc_nz r1.x
  iadd r0.x, r0.x, l(1)
  add r0.y, r0.y, v1.y
endloop
eq r1.x, cb0[0].y, l(0)
lt r1.y, v1.x, l(0)
and r1.x, r1.x, r1.y
if_nz r1.x
  mov r0.z, l(1.0)
endif
eq r1.x, cb0[0].z, l(123.0)
if_nz r1.x
  mov r0.z, l(2.0)
  mov r0.w, l(2.0)
endif
mov o0.xyzw, r0.yyzw
ret
"""

OLD = """// Parameters:
//
//   sampler2D Albedo;
//   int Count;
//   float2x2 Turn;
//
// Registers:
//
//   Name         Reg   Size
//   ------------ ----- ----
//   Count        i0       1
//   Turn         c3       2
//   Albedo       s2       1
//
ps_3_0
dcl_texcoord1 v0.xy
dcl vPos.xy
dcl_2d s2
def c0, 0, 0.5, 0, 0
mov r0, c0.x
rep i0
  add r0.z, r0.z, c0.y
endrep
add r0.w, vPos.x, c0.y
mul r0.x, v0.x, c4.x
mul r0.y, v0.y, c3.y
texld r1, r0, s2
add oC0, r0, r1
"""

# The same, with the input packed elsewhere, the matrix by rows, and other registers.
PORTED = """// Buffer Definitions:
//
// cbuffer Material
// {
//
//   row_major float2x2 Turn;           // Offset:    0 Size:    24
//   int Count;                         // Offset:   24 Size:     4
//
// }
//
// Resource Bindings:
//
// Name                                 Type  Format         Dim      HLSL Bind  Count
// ------------------------------ ---------- ------- ----------- -------------- ------
// Smooth                            sampler      NA          NA             s0      1
// Albedo                            texture  float4          2d             t5      1
// Material                          cbuffer      NA          NA            cb1      1
//
// Input signature:
//
// Name                 Index   Mask Register SysValue  Format   Used
// -------------------- ----- ------ -------- -------- ------- ------
// SV_Position              0   xyzw        0      POS   float   x
// TEXCOORD                 0   xy          1     NONE   float
// TEXCOORD                 1     zw        1     NONE   float     zw
//
ps_4_0
dcl_constantbuffer cb1[2], immediateIndexed
dcl_sampler s0, mode_default
dcl_resource_texture2d (float,float,float,float) t5
dcl_input_ps_siv linear noperspective v0.x, position
dcl_input_ps linear v1.zw
dcl_output o0.xyzw
dcl_temps 2
mul r0.x, v1.z, cb1[0].y
mul r0.y, v1.w, cb1[1].x
itof r0.z, cb1[1].z
mul r0.z, r0.z, l(0.5)
mov r0.w, v0.x
sample r1.xyzw, r0.xyxx, t5.xyzw, s0
add o0.xyzw, r0.xyzw, r1.xyzw
ret
"""

VERTEX = "vs_2_0\ndcl_position v0\ndcl_normal v1\nadd oPos, v0, c0\nmov oT0.xyz, v1\n"

COUNTER = """ps_5_0
dcl_uav_raw u1
dcl_output o0.x
dcl_temps 1
imm_atomic_iadd r0.x, u1, l(4), l(1)
utof o0.x, r0.x
store_raw u1.x, l(8), l(5)
ret
"""


class Diff(Case):
    def diff(self, a, b, *arguments, equal):
        done = self.weft("diff", self.write("a.asm", a), self.write("b.asm", b), "--json",
                         "--size", "9x7", *arguments, status=0 if equal else 1)
        self.warnings = done.err
        return json.loads(done.out)

    def test_distances_and_tolerance(self):
        one, next_but_one = CONSTANT.format("1.0"), CONSTANT.format("0x3f800002")
        found = self.diff(one, next_but_one, "--rounds", "3", equal=False)
        self.assertEqual((found["invocations"], found["differing"]), (189, 189))
        self.assertEqual(found["largest_ulps"], 2)
        self.assertAlmostEqual(found["largest_absolute"] * 2 ** 22, 1)
        self.assertEqual(found["first"]["what"], "SV_Target0.w")
        self.diff(one, next_but_one, "--tolerance", "2.3e-7", equal=False)
        self.diff(one, next_but_one, "--tolerance", "2.4e-7", equal=True)

    def tallies(self, found):
        return {each["name"] + (f".{each['channel']}" if each["channel"] else ""): each["differing"]
                for each in found["outputs"]}

    def test_each_channel_is_reported_and_may_be_ignored(self):
        a, b = CONSTANT.format("1.0"), CONSTANT.format("1.5").replace("l(1.0", "l(3.0")
        found = self.diff(a, b, "--rounds", "2", equal=False)
        self.assertEqual(self.tallies(found), {"SV_Target0.x": 126, "SV_Target0.y": 0, "discard": 0,
                                               "SV_Target0.z": 0, "SV_Target0.w": 126})
        self.assertEqual([(x["compared"], x["largest_absolute"]) for x in found["outputs"]],
                         [(126, 2), (126, 0), (126, 0), (126, 0.5), (126, 0)])
        found = self.diff(a, b, "--ignore", "sv_target.r", equal=False)
        self.assertEqual((found["first"]["what"], found["largest_absolute"]), ("SV_Target0.w", 0.5))
        for ignored in ["o0.xw"], ["SV_Target0.ra"], ["o0.x,o0.a"], ["o0.x", "--ignore", "o0.w"]:
            found = self.diff(a, b, "--ignore", *ignored, equal=True)
            self.assertEqual([each["ignored"] for each in found["outputs"]], [1, 0, 0, 1, 0])
            self.assertEqual((found["differing"], found["outputs"][0]["differing"]), (0, 2016))
        self.assertEqual(self.warnings, "")
        self.diff(a, b, "--ignore", "o0", equal=True)
        self.assertIn("every output is ignored", self.warnings)
        for name in "o1", "o0.q", "o0.", ".x", "u0", "o0.x,", "discard.x":
            self.refused("neither shader writes", "diff", "a.asm", "b.asm", "--ignore", name)
        self.refused("did you mean 'SV_Target0'?", "diff", "a.asm", "b.asm", "--ignore", "Target.x")

    def test_a_channel_keeps_its_partner_when_ignored(self):
        head = ("// Output signature:\n//\n// Name Index Mask Register SysValue Format Used\n"
                "// ---- ----- ---- -------- -------- ------ ----\n"
                "// FOG 0 {0} {1} NONE float {0}\n//\n"
                "vs_4_0\ndcl_output o{1}.{0}\nmov o{1}.{0}, l({2})\nret\n")
        a, b = head.format("xy", 0, "1.0, 2.0, 0, 0"), head.format("zw", 1, "0, 0, 1.0, 3.0")
        for name, equal in ("FOG.y", True), ("o1.w", True), ("FOG.x", False), ("o1.z", False):
            self.diff(a, b, "--ignore", name, equal=equal)

    def test_discards_and_uavs_are_reported_and_may_be_ignored(self):
        discarding = GRADIENT.replace("ret", "discard_z l(0)\nret")
        found = self.diff(GRADIENT, discarding, "--ignore", "discard", equal=True)
        self.assertEqual(self.tallies(found)["discard"], 2016)
        self.assertRegex(self.weft("diff", "a.asm", "b.asm", status=1).out,
                         r"SV_Target0.xyzw +not compared\n +discard +differs in 131072 invocations")
        self.assertIn("no outputs were compared", self.warnings)
        found = self.diff(COUNTER, COUNTER.replace("l(5)", "l(6)"), "--ignore", "u1", equal=True)
        self.assertEqual(self.tallies(found), {"SV_Target0.x": 0, "u1": 32, "discard": 0})

    def test_render_state(self):
        old = "ps_1_1\ntex t0\nmov_sat r0, t0\n"
        port = "ps_2_0\ndcl t0\ndcl_2d s0\ntexldp r0, t0, s0\nmov_sat r0, r0\nmov oC0, r0\n"
        fixed = "-b", "TEXCOORD0=0.2,0.3,0,0.5"
        self.diff(old, port, *fixed, equal=False)
        self.diff(old, port, *fixed, "--state", "projected-stage 0 on", equal=True)
        plain = "ps_2_0\nmov oC0, c0\n"
        fogged = "ps_3_0\ndef c1, 0.5, 1, 0, 0\nmul oC0, c0, c1.xxxy\n"
        self.diff(plain, fogged, equal=False)
        self.diff(plain, fogged, "--state", "fog linear 0 2", equal=True)
        self.assertEqual(self.warnings, "")
        self.diff(fogged, fogged, "--state", "fog linear 0 2", equal=True)
        self.assertIn("both shaders ignore the fog", self.warnings)
        found = self.diff(CONSTANT.format("0.4"), CONSTANT.format("0.6"), "--ignore", "o0.a",
                          "--state", "alpha test greater 0.5", equal=False)
        self.assertEqual(found["first"]["values"], ["discarded", "kept"])
        for line, message in {"shade mode flat": "needs a draw", "fog none": "needs a draw",
                              "logic-op xor": "no target", "cull back": "no triangles"}.items():
            self.refused(message, "diff", "a.asm", "b.asm", "--state", line)
        self.write("vs.asm", VERTEX)
        self.refused("pixel shaders", "diff", "vs.asm", "vs.asm", "--state", "fog exp 1")

    def test_help_gives_one_default_for_each_option(self):
        text = self.weft("diff", "--help").out
        self.assertRegex(text, r"--size .*64x64")
        self.assertRegex(text, r"--step-budget .*1M")
        self.assertNotRegex(text, "256x256|20M|usable cores")

    def test_zeros_and_nans(self):
        self.diff(CONSTANT.format("0.0"), CONSTANT.format("0x80000000"), equal=True)
        self.diff(CONSTANT.format("0x7fc00000"), CONSTANT.format("0xffc00001"), equal=True)
        found = self.diff(CONSTANT.format("0x7fc00000"), CONSTANT.format("0.0"),
                          "--tolerance", "1e30", equal=False)
        self.assertEqual(found["largest_absolute"], "Infinity")

    def test_each_kind_of_change_is_caught(self):
        for old, new in [("t0.xyzw", "t0.xywz"), ("sample ", "sample_aoffimmi(0,1,0) "),
                         ("v1.xyxx", "v1.yxxx"), ("s0", "s1"), ("t0", "t1"), ("o0.xyzw", "o0.xyz"),
                         ("ret", "discard_nz v1.x\nret")]:
            with self.subTest(new):
                self.diff(SAMPLE, SAMPLE.replace(old, new), equal=False)

    def test_every_shape_gets_a_random_texture(self):
        for shape in ("buffer", "texture1d", "texture1darray", "texture2darray", "texture3d",
                      "texture2dms(2)", "texture2dmsarray", "texturecube", "texturecubearray"):
            fetch = ("sample o0, l(1.0, 0.3, 0.2, 1.0), t0, s0" if "cube" in shape else
                     "ld2dms o0, l(1, 1, 1, 1), t0, l(1)" if "ms" in shape else
                     "ld o0, l(1, 1, 1, 1), t0")
            shader = ("ps_4_1\ndcl_sampler s0, mode_default\ndcl_output o0\n"
                      f"dcl_resource_{shape} (float,float,float,float) t0\n{fetch}\nret\n")
            with self.subTest(shape):
                self.diff(shader, shader, "--rounds", "2", equal=True)
                self.diff(shader, shader.replace(", t0", ", t0.yxzw"), "--rounds", "2", equal=False)

    def test_high_bits_of_integers_are_exercised(self):
        shader = ("ps_4_0\ndcl_resource_texture2d (uint,uint,uint,uint) t0\ndcl_output o0.x\n"
                  "dcl_temps 1\nld r0.x, l(0, 0, 0, 0), t0\nand o0.x, r0.x, l(128)\nret\n")
        self.diff(shader, shader.replace("128", "64"), equal=False)

    def test_branches_and_loops_are_reached_or_named(self):
        found = self.diff(BRANCHING, BRANCHING, equal=True)
        self.assertEqual(found["endless_rounds"], 0)
        self.assertEqual(found["shaders"][0]["unexecuted_lines"], [21, 22])
        self.assertIn("never executed, so nothing is known of lines 21-22", self.warnings)
        changed = BRANCHING.replace("r0.w, l(2.0)", "r0.w, l(3.0)")
        self.diff(BRANCHING, changed, equal=True)
        self.diff(BRANCHING, changed, "-b", "cb0[0]=2u,0,123", equal=False)

    def test_a_port_pairs_by_name_and_semantic(self):
        self.diff(OLD, PORTED, equal=True)
        self.assertEqual(self.warnings, "")
        self.diff(PORTED, OLD, "-b", "Turn=1,2,3,4", equal=True)
        self.diff(OLD, PORTED.replace("cb1[0].y", "cb1[0].x"), equal=False)

    def test_a_stripped_shader_pairs_by_register(self):
        for shader, profile in ((OLD, "ps_3_0"), (PORTED, "ps_4_0")):
            stripped = shader[shader.index(profile):]
            self.diff(shader, stripped, equal=True)
            self.diff(stripped, shader, equal=True)
        self.diff(PORTED, stripped, "-b", "Count=3", equal=False)
        self.assertIn("b.asm: warning: -b Count names nothing here", self.warnings)
        self.diff(stripped, PORTED, "-b", "Count=3", equal=False)
        self.assertIn("a.asm: warning: -b Count names nothing here", self.warnings)

    def test_piped_constants_reach_both_shaders(self):
        shader = self.write("a.asm", BRANCHING)
        self.weft("diff", shader, shader, "-b", "cb0=-", stdin=words(3, 0, 0, 0))

    def test_the_command_reproduces_the_first_difference(self):
        rare = BRANCHING.replace("r0.z, l(1.0)", "r0.z, l(1.5)")
        for a, b, more in [(BRANCHING, rare, ["-b", "cb0[0]=3u", "--tolerance", "0.25"]),
                           (CONSTANT.format("A"), CONSTANT.format("2.0").replace("1.0", "3.0"),
                            ["-DA=4.0", "--ignore", "o0.x", "--state", "alpha test greater 0.5"]),
                           (VERTEX, VERTEX.replace("mov oT0.xyz, v1", "abs oT0.xyz, v1"), []),
                           (COUNTER, COUNTER.replace("l(5)", "l(6)"), [])]:
            names = self.write("it's a.asm", a), self.write("$b.asm", b)
            first = json.loads(self.weft("diff", *names, "--size", "33x5", "--seed", "8", "--json",
                                         *more, status=1).out)["first"]
            again = shlex.split(first["command"])[1:]
            self.assertEqual(json.loads(self.weft(*again, "--json", status=1).out)["first"], first)
            self.assertNotIn("step  line", self.weft(*again, status=1).out)
            if "invocation" in first:
                text = self.weft(*again, "--steps", "1-", status=1).out
                self.assertEqual(text.count("step  line"), 2)

    def test_both_shaders_start_from_the_same_uav(self):
        self.diff(COUNTER, COUNTER, equal=True)
        self.diff(COUNTER, COUNTER, "-b", "u1=size=4", equal=True)
        found = self.diff(COUNTER, COUNTER.replace("l(5)", "l(6)"), "-b", "u1=size=4", equal=False)
        self.assertEqual(found["first"]["what"], "byte 8 of u1")

    def test_atomics_on_a_typed_uav_take_effect(self):
        shader = ("ps_5_0\ndcl_uav_typed_texture2d (uint,uint,uint,uint) u1\n"
                  "atomic_iadd u1, l(1, 2, 0, 0), l(1)\nret\n")
        self.diff(shader, shader.replace("l(1, 2", "l(2, 1"), equal=False)

    def test_the_heat_map_marks_where_they_differ(self):
        position = GRADIENT.replace("dcl_input_ps linear v1.xyzw",
                                    "dcl_input_ps_siv linear noperspective v1.xyzw, position")
        limited = position.replace("mov o0.xyzw,", "min o0.xyzw, l(299.0, 250.0, 9.0, 9.0),")
        found = self.diff(position, limited, "--size", "301x251", "--rounds", "1", "-o", "heat.dds",
                          equal=False)
        width, height, _, _, texels = read_dds(self.read("heat.dds"))
        marked = {(n % width, n // width) for n in range(width * height) if texels[4 * n]}
        self.assertEqual(marked, {(x, y) for x in range(301) for y in range(251)
                                  if x >= 299 or y >= 250})
        self.assertEqual(found["differing"], len(marked))

    def test_endless_loops(self):
        budget = ["--step-budget", "1K", "--rounds", "2"]
        found = self.diff(ENDLESS, CONSTANT.format("0"), *budget, equal=False)
        self.assertEqual(found["first"]["values"], ["beyond --step-budget", "within --step-budget"])
        self.refused("budget", "diff", "a.asm", "a.asm", *budget)

    def test_refusals(self):
        self.write("ps.asm", GRADIENT)
        self.write("vs.asm", VERTEX)
        self.refused("not ps_4_0 and vs_2_0", "diff", "ps.asm", "vs.asm")
        self.refused("outside the 64x64", "diff", "ps.asm", "ps.asm", "--pixel", "64,0")
        self.refused("another stage", "diff", "vs.asm", "vs.asm", "--pixel", "0,0")
        self.refused("needs --pixel", "diff", "ps.asm", "ps.asm", "--fetches")
        self.refused("limit", "diff", "ps.asm", "ps.asm", "--size", "99999x1")

    def test_it_takes_the_options_of_a_context(self):
        shader = self.write("ps.asm", GRADIENT)
        plain = self.weft("diff", shader, shader)
        chosen = self.weft("diff", shader, shader, "--threads", "2", "--isa", "portable")
        self.assertEqual(chosen.out, plain.out)
