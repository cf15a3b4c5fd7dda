"""weft diff: following a difference back to an instruction."""
import json
import re

from support import DXIL, Case
from test_dxil import SIGNATURE, TWIN
from test_stages import GEOMETRY

HEAD = """ps_4_0
dcl_constantbuffer cb0[2], immediateIndexed
dcl_sampler s0, mode_default
dcl_resource_texture2d (float,float,float,float) t0
dcl_input_ps linear v1.xyzw
dcl_output o0.xyzw
dcl_temps 4
"""

LIT = HEAD + """sample r0.xyzw, v1.xyxx, t0.xyzw, s0
mul r1.xyz, r0.xyzx, cb0[0].xyzx
add r2.x, v1.z, l(0.25)
lt r2.y, v1.w, l(100.0)
if_nz r2.y
  mul r1.y, r1.y, r2.x
endif
dp2 r2.z, v1.xyxx, v1.zwzz
mad r1.z, r2.z, r2.x, r1.z
add r1.xyz, r1.xyzx, cb0[1].xyzx
mov o0.xyz, r1.xyzx
mov o0.w, r0.w
ret
"""

LOOP = HEAD + """mov r0.xyzw, l(0, 0, 0, 0)
loop
  ige r1.x, r0.x, l(5)
  breakc_nz r1.x
  iadd r0.x, r0.x, l(1)
  itof r1.y, r0.x
  min r1.y, r1.y, l(9.0)
  add r0.y, r0.y, r1.y
endloop
mov o0.xyzw, r0.yyyy
ret
"""

OLD = """ps_2_0
def c1, 0.5, 0.25, 0, 0
dcl t0.xy
dcl_2d s0
texld r0, t0, s0
mul r1, r0, c1.x
add r1.y, r1.y, c0.x
mov oC0, r1
"""


def patched(text, *changes):
    for old, new in zip(changes[::2], changes[1::2]):
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


class Divergence(Case):
    def divergence(self, a, b, *arguments):
        a, b = (self.write(name, x) if "\n" in x else x for name, x in (("a.asm", a), ("b.asm", b)))
        done = self.weft("diff", a, b, "--json", "--size", "8x8", *arguments, status=1)
        return json.loads(done.out)["first"]["divergence"]

    def blames(self, a, b, kind, starts, *arguments):
        """Checks how the instruction that is named in each shader starts, in both orders."""
        for order in 1, -1:
            found = self.divergence(*[a, b][::order], *arguments)
            self.assertEqual(found["kind"], kind)
            for step, start in zip(found["steps"], starts[::order]):
                self.assertEqual(step and step["text"][:len(start or "")], start)

    def test_a_changed_instruction(self):
        b = patched(LIT, "l(0.25)", "l(0.5)")
        self.blames(LIT, b, "instructions", ["add r2.x", "add r2.x"])
        steps = self.divergence(LIT, b, "-b", "v1=0.5,0.5,2,1")["steps"]
        self.assertEqual([(s["line"], s["step"], s["writes"][0]["values"]) for s in steps],
                         [(10, 3, [2.25]), (10, 3, [2.5])])

    def test_an_inserted_instruction(self):
        b = patched(LIT, "dp2", "mul r1.x, r1.x, l(1.5)\ndp2")
        self.blames(LIT, b, "instructions", [None, "mul r1.x"])

    def test_harmless_changes_are_passed_over(self):
        b = patched(LIT, "mul r1.xyz, r0.xyzx, cb0[0].xyzx", "mov r3, v1\nmul r1.xyz, cb0[0], r0",
                    "dp2 r2.z, v1.xyxx", "dp2 r2.z, v1.yxxx",
                    "add r1.xyz, r1.xyzx, cb0[1].xyzx", "add r1.xyz, cb0[1].xyzx, r1.xyzx")
        self.blames(LIT, b, "instructions", ["dp2", "dp2"])

    def test_a_change_to_an_ignored_channel_is_passed_over(self):
        b = patched(LIT, "add r2.x", "mul r1.x, r1.x, l(1.5)\nadd r2.x", "mad r1.z, r2.z",
                    "mad r1.z, -r2.z")
        self.blames(LIT, b, "instructions", ["mad", "mad"], "--ignore", "o0.r")

    def test_a_branch_is_followed_to_its_condition(self):
        self.blames(LIT, patched(LIT, "lt r2.y", "ge r2.y"), "instructions", ["lt", "ge"])
        self.blames(LIT, patched(LIT, "if_nz", "if_z"), "instructions", ["if_nz", "if_z"])
        self.blames(LOOP, patched(LOOP, "l(5)", "l(4)"), "instructions", ["ige", "ige"])

    def test_the_turn_of_a_loop(self):
        steps = self.divergence(LOOP, patched(LOOP, "l(9.0)", "l(2.0)"))["steps"]
        self.assertEqual([(s["line"], s["writes"][0]["values"]) for s in steps],
                         [(14, [3]), (14, [2])])

    def test_one_instruction_with_different_results(self):
        self.blames(OLD, patched(OLD, "0.5,", "0.75,"), "results", ["mul", "mul"])

    def test_a_discard(self):
        a = patched(LIT, "mov o0.w", "lt r3.x, r0.w, l(-9.0)\ndiscard_nz r3.x\nmov o0.w")
        self.blames(a, patched(a, "l(-9.0)", "l(9.0)"), "instructions", ["lt r3.x", "lt r3.x"])
        self.blames(a, patched(a, "discard_nz", "discard_z"), "instructions", ["discard"] * 2)

    def test_a_geometry_shader_is_followed_from_the_vertex_that_differs(self):
        both = patched(GEOMETRY, "v[2][0]", "v[0][0]", "v[1][0]", "-v[1][0]")
        self.blames(GEOMETRY, both, "instructions", ["mov o0.xyzw, v[2]", "mov o0.xyzw, v[0]"])
        self.blames(GEOMETRY, patched(GEOMETRY, "emit\nret", "ret"), "instructions", ["emit", None])

    def test_the_alpha_test_is_followed_to_the_alpha(self):
        b = patched(OLD, "mov oC0", "mov r1.w, c1.y\nmov oC0")
        self.blames(OLD, b, "instructions", [None, "mov r1.w"], "--ignore", "oC0.a",
                    "--state", "alpha test greater 0.3")

    def test_dxbc_against_dxil_goes_by_value(self):
        tint = str(DXIL / "tint.dxil")
        for changes, starts in [(("(1,-1,0)", "(1,1,0)"), ("sample", "Sample")),
                                (("cb1[5].xyxx", "cb1[5].yyxx"), ("mul r0.xy", "fmul")),
                                (("cb1[0].xyzw", "cb1[0].yyzw"), ("mul o0", "fmul"))]:
            found = self.divergence(SIGNATURE + patched(TWIN, *changes), tint, "--seed", "1")
            self.assertEqual(found["kind"], "values")
            for step, start in zip(found["steps"], starts):
                self.assertRegex(step["text"], f"^(.* = )?{re.escape(start)}")
                self.assertTrue(step["unmatched"])

    def test_values_that_only_change_places_are_not_called_unmatched(self):
        swapped = patched(TWIN, "r0.xyzw, cb1[0].xyzw", "r0.yxzw, cb1[0].yxzw")
        steps = self.divergence(SIGNATURE + swapped, str(DXIL / "tint.dxil"))["steps"]
        self.assertEqual([(step["writes"][0]["register"], step["unmatched"]) for step in steps],
                         [("o0", False)] * 2)

    def test_a_tolerance_passes_over_rounding(self):
        b = patched(LIT, "l(0.25)", "l(0.25000024)", "mad r1.z, r2.z", "mad r1.z, -r2.z")
        fixed = "-b", "v1=0.5,0.5,0.5,0.5", "--ignore", "o0.xy"
        self.blames(LIT, b, "instructions", ["add r2.x", "add r2.x"], *fixed)
        self.blames(LIT, b, "instructions", ["mad", "mad"], *fixed, "--tolerance", "1e-5")

    def test_a_trace_that_is_too_long_names_nothing(self):
        a = patched(LOOP, "l(5)", "l(5000)")
        self.assertIsNone(self.divergence(a, patched(a, "l(9.0)", "l(2.0)"), "--rounds", "1"))
        self.assertIn("could not be followed", self.weft("diff", "a.asm", "b.asm", "--pixel", "0,0",
                                                         status=1).out)
