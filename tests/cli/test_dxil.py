"""Every command on DXIL, from tests/dxil/shaders/tint.hlsl."""
import json

from support import DXIL, Case, dds, floats

TINT, TINT_DEBUG = str(DXIL / "tint.dxil"), str(DXIL / "tint_debug.dxil")

TWIN = """ps_5_0
dcl_constantbuffer cb1[7], immediateIndexed
dcl_sampler s2, mode_default
dcl_resource_texture2d (float,float,float,float) t3
dcl_input_ps linear v1.xy
dcl_output o0.xyzw
dcl_temps 1
mul r0.xy, v1.xyxx, cb1[5].xyxx
sample_aoffimmi(1,-1,0) r0.xyzw, r0.xyxx, t3.xyzw, s2
mul o0.xyzw, r0.xyzw, cb1[0].xyzw
ret
"""

SIGNATURE = """// Input signature:
//
// Name                 Index   Mask Register SysValue  Format   Used
// -------------------- ----- ------ -------- -------- ------- ------
// SV_Position              0   xyzw        0      POS   float
// TEXCOORD                 0   xy          1     NONE   float   xy
//
"""


class Dxil(Case):
    def bindings(self):
        self.write("t.dds", dds(4, 4, floats(*range(16))))
        return ["--size", "4x4", "-b", "Albedo=t.dds", "-b", "Filter=point,clamp",
                "-b", "Tint=2,0,0,3", "-b", "Lights[1].turn=1,1,0,0"]

    def test_run_binds_by_name_with_debug_information_or_without(self):
        for shader in TINT, TINT_DEBUG:
            done = self.weft("run", shader, *self.bindings(), "--probe", "1,2", "--strict")
            self.assertIn("= 12 0 0 3", done.out)  # twice texel (2, 1)

    def test_info_gives_the_layout_of_constants(self):
        out = self.weft("info", TINT).out
        self.assertIn("ps_6_0", out)
        self.assertRegex(out, r"Lights\[1\]\.turn +row_major float2x2, offset 80")
        self.assertRegex(out, r"t3 +Albedo")

    def test_diff_compares_it_with_dxbc(self):
        self.weft("diff", self.write("twin.asm", SIGNATURE + TWIN), TINT)
        other = SIGNATURE + TWIN.replace("(1,-1,0)", "(1,1,0)")
        self.weft("diff", self.write("other.asm", other), TINT, status=1)

    def test_explain_shows_what_is_stored_to_outputs(self):
        done = self.weft("explain", TINT, *self.bindings(), "--pixel", "1,2", "--json")
        stored = [(write["register"], write["components"], *write["values"])
                  for step in json.loads(done.out)["steps"] if "StoreOutput" in step["text"]
                  for write in step["writes"]]
        self.assertEqual(stored, [("o0", "x", 12), ("o0", "y", 0), ("o0", "z", 0), ("o0", "w", 3)])

    def test_a_listing_is_readable_but_not_assembled(self):
        self.weft("dis", TINT, "-o", "tint.txt")
        self.assertRegex(self.read("tint.txt").decode(), r"Sample\(%\d+, %\d+, .*, 1, -1, ")
        self.refused("a listing of DXIL", "check", "tint.txt")

    def test_dis_lists_what_check_refuses(self):
        self.refused("ray tracing", "check", str(DXIL / "ray_query.dxil"))
        self.assertIn("allocateRayQuery", self.weft("dis", str(DXIL / "ray_query.dxil")).out)

    def test_explain_shows_the_line_of_hlsl(self):
        lines = (DXIL / "tint.hlsl").read_text().splitlines()
        number = next(n for n, line in enumerate(lines, 1) if "Albedo.Sample" in line)
        text = lines[number - 1].strip()
        arguments = ["explain", TINT_DEBUG, *self.bindings(), "--pixel", "1,2", "--fetches"]
        self.assertIn(f"tint.hlsl:{number}: {text}\n", self.weft(*arguments).out)
        (step,) = json.loads(self.weft(*arguments, "--json").out)["steps"]
        self.assertEqual(step["source"], {"file": "tint.hlsl", "line": number, "text": text})
        self.assertEqual(step["fetch"]["result"]["values"][0], 6)
        arguments[1] = TINT
        self.assertNotIn("source", json.loads(self.weft(*arguments, "--json").out)["steps"][0])
