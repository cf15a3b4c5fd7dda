"""Listings as people hold them: with includes, pasted from RenderDoc, or patched carelessly."""
from support import Case, dds, floats

PASTED = """Shader hash 00000001-00000002-00000003-00000004

ps_5_0
      dcl_constantbuffer cb0[9] (Material), immediateIndexed
      dcl_resource_texture2d (float,float,float,float) Albedo (t3)
      dcl_output o0.xyzw
      dcl_temps 2
   0: ld_indexable(texture2d)(float,float,float,float) r0.x, l(0, 0, 0, 0), Albedo.xyzw
   1: utof r1.x, Count.x
   2: mad r0.xyzw, r0.xxxx, Turn[1].xyzw, r1.xxxx
   3: mul o0.xyzw, r0.xyzw, sun.power.xxxx
   4: ret
"""


class Listings(Case):
    def test_includes_and_defines(self):
        (self.folder / "inc").mkdir()
        self.write("inc/Colour.h", '#include "more.h"\ndef c0, RED, GREEN, 0, 1\n')
        self.write("inc/more.h", "#define GREEN 0.5\n")
        listing = 'ps.1.1\n#include "colour.h"\nmov r0, c0\n'
        self.write("a.psh", listing)
        options = ("-I", "inc", "-D", "RED=0.25")
        self.assertEqual(list(self.probe(listing, more=options)), [0.25, 0.5, 0, 1])
        self.refused("cannot include 'colour.h'", "check", "a.psh")
        self.assertIn("a.psh:2:", self.refused("Colour.h:2: ", "check", "a.psh", "-I", "inc").err)
        self.write("s", f"[pixel shader asm]\n{listing}[test]\ndraw quad\n"
                        "probe (0, 0) f32 (0.25, 0.5, 0, 1)\n")
        self.weft("test", "s", *options)

    def test_renderdoc_binds_by_name(self):
        self.write("t.dds", dds(1, 1, floats(2)))
        got = self.probe(PASTED, "Albedo=t.dds", "Count=3", "Turn=0,0,0,0,1,2,3,4", "sun.power=10")
        self.assertEqual(list(got), [50, 70, 90, 110])

    def test_faults_of_shipped_fixes_run_but_fail_check(self):
        start = "ps_4_0\ndcl_output o0\ndcl_temps 1\n"
        for body, message in (
                ("mov r9, l(0.25)\nmov r0, l(0)\nmov o0, r9", "r9 is not declared"),
                ("dcl_immediateConstantBuffer {{0.25, 0.25, 0.25, 0.25}}\nmov o0, icb[r900.x]",
                 "r900 is not declared"),
                ("rcp o0, l(4.0)", "rcp needs shader model 5.0")):
            self.write("a.asm", start + body)
            done = self.weft("run", "a.asm", "--size", "1x1", "--probe", "0,0")
            self.assertIn(f"warning: {message}", done.err)
            self.assertIn("0.25 0.25 0.25 0.25", done.out)
            self.refused(message, "check", "a.asm")
        self.write("a.asm", start + "mov r4294967295, l(0)")
        self.refused("4096", "run", "a.asm", "--probe", "0,0")
