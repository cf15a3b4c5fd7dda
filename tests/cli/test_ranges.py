"""Model 5.1's register spaces and ranges, through each command."""
from support import Case, dds, floats

# Pixel x is (the texel of Maps[x], Materials[x].tint).
MAPS = """// cbuffer Materials
// {
//   struct Material
//   {
//       float tint;                    // Offset:    0
//   } Materials;                       // Offset:    0 Size:     4
// }
//
// Resource Bindings:
//
// Maps       texture  float4  2d  T0   t200,space1  unbounded
// Materials  cbuffer  NA      NA  CB0  cb20,space2  3
ps_5_1
dcl_constantbuffer CB0[20:22][1], dynamicIndexed, space=2
dcl_resource_texture2d (float,float,float,float) T0[200:*], space=1
dcl_input_ps_siv linear noperspective v0.x, position
dcl_output o0.xy
dcl_temps 1
ftou r0.x, v0.x
ld o0.x, l(0, 0, 0, 0), T0[r0.x + 200].xxxx
mov o0.y, CB0[r0.x + 20][0].x
ret
"""

STORES = """cs_5_1
dcl_uav_raw U0[0:1], space=3
dcl_uav_raw U1[5:5], space=3
dcl_input vThreadID.x
dcl_temps 1
dcl_thread_group 2, 1, 1
mov r0.x, vThreadID.x
iadd r0.y, r0.x, l(7)
store_raw U0[r0.x + 0].x, l(0), r0.y
store_raw U1[5].x, l(0), l(9)
ret
"""


class Ranges(Case):
    def setUp(self):
        super().setUp()
        for n in (1, 2):
            self.write(f"{n}.dds", dds(1, 1, floats(n)))
        self.write("maps.asm", MAPS)

    def test_slots_are_bound_by_register_or_by_name(self):
        bindings = ("Maps=1.dds", "t201.space1=2.dds", "Maps[2]=1.dds", "Materials.tint=5",
                    "cb21.space2[0]=6", "Materials[2].tint=7")
        row = [self.probe(MAPS, *bindings, at=f"{x},0", size="4x1")[:2] for x in range(4)]
        self.assertEqual(row, [[1, 5], [2, 6], [1, 7], [0, 0]])

    def test_a_slot_outside_every_range_is_not_used(self):
        for binding in ("t200=1.dds", "t199.space1=1.dds", "cb23.space2=1", "Materials[3].tint=1"):
            done = self.weft("run", "maps.asm", "--probe", "0,0", "-b", binding)
            self.assertIn("is not used", done.err)
            self.assertIn("t[200:*].space1 (Maps) is not bound", done.err)

    def test_info_and_explain_name_the_slot(self):
        self.assertRegex(self.weft("info", "maps.asm").out, r"cb\[20:22\].space2 +Materials")
        done = self.weft("explain", "maps.asm", "--size", "4x1", "--pixel", "3,0",
                         "-b", "Maps[3]=2.dds")
        self.assertRegex(done.out, r"t203\.space1 .*Maps\[3\]")

    def test_bound_uavs_of_a_range_are_the_last_outputs(self):
        done = self.weft("run", self.write("stores.asm", STORES), "--size", "1x1", "--probe", "0,0",
                         "-b", "u1.space3=size=1")
        self.assertRegex(done.out, r"u0.space3.* = \w*7\n.*u5.space3.* = \w*9\n"
                                   r".*u1.space3.* = \w*8\n")

    def test_diff_fills_ranges_and_pairs_them_by_name(self):
        moved = MAPS.replace("200", "64").replace("space1", "space4").replace("=1", "=4")
        done = self.weft("diff", "maps.asm", self.write("moved.asm", moved))
        self.assertIn("only the first 16 slots of t[64:*].space4", done.err)
        for old in ("+ 200]", "+ 20]"):
            shifted = MAPS.replace(old, old[:-2] + "1]")
            self.weft("diff", "maps.asm", self.write("shifted.asm", shifted), status=1)
