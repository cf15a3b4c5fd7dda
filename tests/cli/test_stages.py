"""Hull, domain, geometry and compute shaders in run, test, explain and diff."""
import json

from support import Case

VERTEX = "vs_5_0\ndcl_input v0.xyzw\ndcl_output_siv o0.xyzw, position\nmov o0, v0\nret\n"

HULL = """hs_5_0
hs_decls
dcl_input_control_point_count 3
dcl_output_control_point_count 3
dcl_tessellator_domain domain_tri
dcl_tessellator_partitioning partitioning_integer
dcl_tessellator_output_primitive output_triangle_cw
hs_control_point_phase
dcl_input vOutputControlPointID
dcl_input v[3][0].xyzw
dcl_output o0.xyzw
mov o0, v[vOutputControlPointID + 0][0]
ret
hs_fork_phase
dcl_hs_fork_phase_instance_count 4
dcl_input vForkInstanceID
dcl_output_siv o0.x, finalTriUeq0EdgeTessFactor
dcl_output_siv o1.x, finalTriVeq0EdgeTessFactor
dcl_output_siv o2.x, finalTriWeq0EdgeTessFactor
dcl_output_siv o3.x, finalTriInsideTessFactor
mov o[vForkInstanceID.x + 0].x, l(2.0)
ret
"""

DOMAIN = """ds_5_0
dcl_input_control_point_count 3
dcl_tessellator_domain domain_tri
dcl_input vDomain.xyz
dcl_input vicp[3][0].xyzw
dcl_input_siv vpc3.x, finalTriInsideTessFactor
dcl_output_siv o0.xyzw, position
dcl_output o1.xyzw
dcl_temps 1
mul r0, vDomain.xxxx, vicp[0][0]
mad r0, vDomain.yyyy, vicp[1][0], r0
mad o0, vDomain.zzzz, vicp[2][0], r0
mul o1, vpc3.xxxx, l(0.125)
ret
"""

GEOMETRY = """gs_5_0
dcl_input_siv v[3][0].xyzw, position
dcl_inputprimitive triangle
dcl_outputtopology linestrip
dcl_output_siv o0.xyzw, position
dcl_maxout 2
mov o0, v[2][0]
emit
mov o0, v[1][0]
emit
ret
"""

PIXEL = "ps_5_0\ndcl_input_ps linear v1.xyzw\ndcl_output o0.xyzw\nmov o0, v1\nret\n"

COMPUTE = """cs_5_0
dcl_uav_typed_texture2d (float,float,float,float) u0
dcl_input vThreadID.xy
dcl_temps 1
dcl_thread_group 8, 8, 1
utof r0, vThreadID.xyxy
add r0, r0, r0
store_uav_typed u0.xyzw, vThreadID.xyyy, r0
ret
"""

SHADERS = {"vs": VERTEX, "hs": HULL, "ds": DOMAIN, "gs": GEOMETRY,
           "ps": PIXEL, "cs": COMPUTE}


class Stages(Case):
    def setUp(self):
        super().setUp()
        for prefix, text in SHADERS.items():
            self.write(f"{prefix}.asm", text)
        self.write("mesh.txt", "v0.xy\n-1 1\n3 1\n-1 -3\n")

    def draw(self, *prefixes):
        options = [word for prefix in prefixes for word in (f"--{prefix}", f"{prefix}.asm")]
        return *options, "--vertices", "mesh.txt"

    def test_run_takes_its_patches_from_the_hull_shader(self):
        command = "run", "ps.asm", *self.draw("vs", "hs", "ds"), "--probe", "200,200"
        self.assertIn("0.25 0.25 0.25 0.25", self.weft(*command).out)
        self.refused("patches of 3", *command, "--topology", "patch_list_2")
        self.refused("both a hull and a domain", "run", "ps.asm", *self.draw("vs", "hs"),
                     "--probe", "0,0")

    def test_a_capture_can_be_drawn_again(self):
        out = self.weft("run", "gs.asm", *self.draw("vs"), "--capture", "-").out
        self.assertEqual(out, "SV_Position0.xyzw\n-1 -3 0 1\n3 1 0 1\n")
        out = self.weft("run", "ps.asm", *self.draw("vs", "hs", "ds"), "--size", "8x8",
                        "--capture", "patch.txt", "--statistics").out
        for line in "domain_invocations = 7", "clipper_invocations = 6", "samples_passed = 64":
            self.assertIn(line + "\n", out)
        self.write("again.asm", VERTEX.replace("v0", "v1"))  # Its input is TEXCOORD1.
        out = self.weft("run", "again.asm", "--vertices", "patch.txt", "--capture", "-").out
        self.assertEqual(out.splitlines()[1:], ["0.25 0.25 0.25 0.25"] * 18)
        self.refused("no outputs on stream 1", "run", "gs.asm", *self.draw("vs"), "--stream", "1",
                     "--capture", "-")
        self.refused("no stream without --vs", "run", "ps.asm", "--capture", "-")
        self.refused("compute shader has no", "run", "cs.asm", "--statistics")

    def test_a_script_draws_patches(self):
        sections = zip(("vertex", "hull", "domain", "pixel"), ("vs", "hs", "ds", "ps"))
        text = "".join(f"[{name} shader asm]\n{SHADERS[prefix]}" for name, prefix in sections)
        self.write("a.shader_test", text + "[input layout]\n0 r32g32-float position\n[vb 0]\n"
                   "-1.0 1.0 3.0 1.0 -1.0 -3.0\n[test]\ndraw 3 control point patch list 3\n"
                   "probe (0, 0, 640, 480) f32 (0.25, 0.25, 0.25, 0.25)\n")
        self.assertIn("1 passed, 0 failed, 0 skipped", self.weft("test", "a.shader_test").out)

    def explain(self, prefix, at, *others):
        out = self.weft("explain", f"{prefix}.asm", *self.draw(*others), "--primitive", *at,
                        "--json").out
        trace = json.loads(out)
        return [[(port["register"], port["values"]) for port in trace[side]]
                for side in ("inputs", "outputs")]

    def test_explain_traces_each_stage(self):
        inputs, outputs = self.explain("hs", ["0,1"], "vs", "ds")
        self.assertIn(("v[2][0]", [-1, -3, 0, 1]), inputs)
        self.assertEqual(outputs, [("o0", [3, 1, 0, 1])])
        _, outputs = self.explain("hs", ["0,constants"], "vs", "ds")
        self.assertEqual(outputs, [(f"o{n}", [2]) for n in range(4)])
        inputs, outputs = self.explain("ds", ["0,1"], "vs", "hs")  # midway along the first edge
        self.assertIn(("vDomain", [0, 0.5, 0.5]), inputs)
        self.assertEqual(outputs[0], ("o0", [1, -1, 0, 1]))
        _, outputs = self.explain("gs", ["0"], "vs")
        self.assertEqual(outputs, [("o0", [-1, -3, 0, 1]), ("o0", [3, 1, 0, 1])])
        tessellated = "explain", "gs.asm", *self.draw("vs", "hs", "ds"), "--primitive"
        self.refused("has 6 invocations", *tessellated, "0", "--invocation", "6")
        self.refused("no such invocation", *tessellated, "1")
        self.refused("needs --vs", "explain", "gs.asm", "--primitive", "0")

    def test_diff_tells_a_change_from_a_rewrite(self):
        cases = [
            ("cs", "add r0, r0, r0", "mul r0, r0, l(2.0)", None),
            ("cs", "add r0, r0, r0", "mul r0, r0, r0", "of u0"),
            ("cs", "8, 8, 1", "8, 4, 1", "a group's height"),
            ("gs", "dcl_maxout 2", "dcl_maxout 3", None),
            ("gs", "v[1][0]\nemit", "v[1][0]\ncut\nemit", "starting a strip"),
            ("gs", "v[1][0]", "v[0][0]", "SV_Position.x of vertex 1"),
            ("hs", "v[vOutputControlPointID + 0]", "v[0]", "of control point 1"),
            ("hs", "l(2.0)", "l(3.0)", "SV_TessFactor.x"),
            ("hs", "partitioning_integer", "partitioning_pow2", "PARTITIONING"),
            ("ds", "mul o1, vpc3.xxxx, l(0.125)", "div o1, vpc3.xxxx, l(8.0)", None),
            ("ds", "vicp[2][0], r0", "vicp[1][0], r0", "SV_Position.x"),
        ]
        for prefix, old, new, words in cases:
            with self.subTest(new):
                self.assertIn(old, SHADERS[prefix])
                self.write("b.asm", SHADERS[prefix].replace(old, new))
                out = self.weft("diff", f"{prefix}.asm", "b.asm", "--rounds", "2", "--size",
                                "16x16", status=int(bool(words))).out
                self.assertIn(words or "equal", out)
        self.write("b.asm", SHADERS["hs"].replace("l(2.0)", "l(3.0)"))
        out = self.weft("diff", "hs.asm", "b.asm", "--primitive", "5,constants", "--steps", "1-",
                        status=1).out
        self.assertIn("l(3.0", out)
