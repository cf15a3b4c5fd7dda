"""-b, by register and by name."""
from support import GRADIENT, RGBA8, SAMPLE, Case, dds, floats, words

CONSTANT = """ps_4_0
dcl_constantbuffer cb1[4], immediateIndexed
dcl_output o0.xyzw
mov o0.xyzw, cb1[3].xyzw
ret
"""

# Pixel x shows register x of the buffer.
REFLECTED = """//
// Buffer Definitions:
//
// cbuffer Look
// {
//
//   float3 Tint;                       // Offset:    0 Size:    12
//      = 0x3f800000 0x40000000 0x40400000
//   int Count;                         // Offset:   12 Size:     4
//   float2x3 Columns;                  // Offset:   16 Size:    40
//   row_major float2x3 Rows;           // Offset:   64 Size:    28
//   float2 Taps[3];                    // Offset:   96 Size:    40
//   bool On;                           // Offset:  136 Size:     4
//
// }
//
//
// Resource Bindings:
//
// Name                                 Type  Format         Dim      HLSL Bind  Count
// ------------------------------ ---------- ------- ----------- -------------- ------
// Look                              cbuffer      NA          NA            cb0      1
//
ps_4_0
dcl_constantbuffer cb0[9], dynamicIndexed
dcl_input_ps_siv linear noperspective v0.x, position
dcl_output o0.xyzw
dcl_temps 1
ftou r0.x, v0.x
mov o0.xyzw, cb0[r0.x + 0].xyzw
ret
"""

DIRECT3D9 = """//
// Parameters:
//
//   sampler2D Albedo;
//   int Steps;
//   bool Twice;
//   float4 Gain;
//
//
// Registers:
//
//   Name         Reg   Size
//   ------------ ----- ----
//   Twice        b1       1
//   Steps        i0       1
//   Gain         c2       1
//   Albedo       s1       1
//
ps_3_0
dcl_texcoord v0.xy
dcl_2d s1
texld r0, v0, s1
rep i0
  add r0, r0, c2
endrep
if b1
  add r0, r0, r0
endif
mov oC0, r0
"""

BUFFERS = """ps_5_0
dcl_resource_raw t0
dcl_resource_structured t1, 8
dcl_resource_buffer (float,float,float,float) t2
dcl_output o0.xyzw
dcl_temps 1
ld_raw o0.x, l(4), t0.xxxx
ld_structured o0.y, l(1), l(4), t1.xxxx
ld o0.zw, l(1, 0, 0, 0), t2.xxxy
ret
"""


def sample_at(u, v=0.5, lod=0.0):
    return SAMPLE.replace("sample o0.xyzw, v1.xyxx, t0.xyzw, s0",
                          f"sample_l o0.xyzw, l({u:f}, {v:f}, 0, 0), t0.xyzw, s0, l({lod:f})")


class Constants(Case):
    def test_by_register(self):
        self.assertEqual(self.probe(CONSTANT, "cb1[3]=1,-2.5,inf"), [1, -2.5, float("inf"), 0])
        self.assertEqual(self.probe(CONSTANT, "cb1[2]=0,0,0,0,5,0x40000000"), [5, 2, 0, 0])
        self.assertEqual(self.probe(CONSTANT, "cb1[3]=1065353216u,-1082130432i"), [1, -1, 0, 0])
        file = self.write("c.bin", floats(*range(16)))
        self.assertEqual(self.probe(CONSTANT, f"cb1={file}", "cb1[3]=7"), [7, 13, 14, 15])

    def register(self, index, *bindings):
        return self.probe(REFLECTED, *bindings, at=f"{index},0", size="9x1")

    def test_defaults_come_first(self):
        self.assertEqual(self.register(0), [1, 2, 3, 0])
        self.assertEqual(self.register(0, "cb0[0]=9"), [9, 2, 3, 0])
        self.assertRegex(self.weft("info", "probed.asm").out,
                         r"cb0\[0\].x +Tint +float3, offset 0, default = 1,2,3")

    def test_names_take_their_types(self):
        self.assertEqual(self.register(0, "Tint=4,5,6", "Count=1073741824"), [4, 5, 6, 2])
        self.weft("run", "probed.asm", "--size", "9x1", "-b", "On=true", "-o", "a.dds")
        self.assertEqual(self.read("a.dds")[-8:-4], words(1))
        self.assertEqual(self.register(1, "Look=" + self.write("c", floats(*range(8)))),
                         [4, 5, 6, 7])

    def test_matrices_are_given_row_by_row(self):
        self.assertEqual([self.register(n, "Columns=1,2,3,4,5,6")[:2] for n in (1, 2, 3)],
                         [[1, 4], [2, 5], [3, 6]])
        self.assertEqual(self.register(5, "Rows=1,2,3,4,5,6"), [4, 5, 6, 0])

    def test_array_elements_start_registers(self):
        self.assertEqual(self.register(7, "Taps=1,2,3,4"), [3, 4, 0, 0])
        self.assertEqual(self.register(8, "Taps[1]=1,2,3,4"), [3, 4, 0, 0])

    def test_direct3d9(self):
        self.write("t.dds", dds(2, 1, floats(10, 20)))
        by_register = "t1=t.dds", "s1=point,clamp", "i0=3,0,1", "b1=true", "c2=1,2,3,4"
        by_name = "Albedo=t.dds", "Albedo=point,clamp", "Steps=3", "Twice=1", "Gain=1,2,3,4"
        for bindings in by_register, by_name:
            self.assertEqual(self.probe(DIRECT3D9, *bindings)[0], 2 * (20 + 3))

    def test_inputs(self):
        self.assertEqual(self.probe(GRADIENT, "v1=3,4"), [3, 4, 0, 1])
        old = "ps_2_0\ndcl t0\nmov oC0, t0\n"
        for binding in "t0=5,6,7,8", "texcoord0=5,6,7,8":
            self.assertEqual(self.probe(old, binding), [5, 6, 7, 8])

    def test_mistakes(self):
        shader = self.write("a.asm", REFLECTED)
        for binding, message in {
            "Tint": "expected SLOT=VALUE",
            "Tint=1,2": "Tint is a float3 and takes 3 values, not 2",
            "Count=1.5": "expected a 32-bit integer, not '1.5'",
            "Taps[2]=1,2,3,4": "none past the last",
            "cb0[0]=1,x": "expected a number, not 'x'",
            "cb0[4096]=1": "4096 is not between",
            "cb0=none.bin": "none.bin: error: cannot open",
            "t0.space=a.dds": "expected",
            "s0=linear,tile": "unknown address mode 'tile'",
            "s0=linear,wrap,lod=1": "unknown key 'lod'",
            "s0=linear,border=1:2": "border: expected R:G:B:A",
            "s0=linear,compare=less,reduce=min": "cannot both compare and reduce",
            "v0=1,2,3,4,5": "more values than",
        }.items():
            with self.subTest(binding):
                self.refused(message, "run", shader, "-b", binding)


class Misunderstandings(Case):
    def test_a_sampler_without_a_filter_gets_a_hint(self):
        shader = self.write("a.asm", SAMPLE)
        self.refused("the filter comes first, as in linear,wrap", "run", shader, "-b", "s0=wrap")
        self.refused("A texture is bound to t#", "run", shader, "-b", "s0=brick.dds")

    def test_an_idle_setting_is_a_warning(self):
        shader = self.write("a.asm", SAMPLE)
        self.write("a.dds", dds(1, 1, floats(1)))
        for binding, message in {
            "s0=linear,border=1:0:0:0": "no address mode is border",
            "s0=linear,v=border,border=1:0:0:0": None,
            "s0=linear,aniso=4": "its filter is not anisotropic",
            "s0=linear,compare=less": "not declared with mode_comparison",
            "t0=a.dds,stride=4": "stride= has no effect on t0",
            "t0=a.dds,counter=1": "counter= has no effect on t0",
            "t0=size=1x1,mips=generate": "mips=generate has no effect on t0",
            "t0=a.dds,format=R32_UINT,format=R32_FLOAT": None,
            "t0=a.dds,format=R32_UINT": "t0 is declared to hold floats, but is bound as R32_UINT",
        }.items():
            with self.subTest(binding):
                done = self.weft("run", shader, "-b", "t0=a.dds", "-b", binding, "--probe", "0,0")
                self.assertRegex(done.err, f"^a.asm: warning: .*{message}" if message else "^$")


class Textures(Case):
    def setUp(self):
        super().setUp()
        self.write("row.dds", dds(4, 1, floats(1, 2, 4, 8, 100, 200, 1000), mips=3))

    def red(self, sampler, u, lod=0, keys=""):
        return self.probe(sample_at(u, lod=lod), "t0=row.dds" + keys, "s0=" + sampler)[0]

    def test_address_modes(self):
        for mode, expected in {"wrap": (8, 2), "mirror": (1, 4), "clamp": (1, 8),
                               "mirror_once": (1, 8), "border,border=7:0:0:0": (7, 7),
                               "clamp,u=wrap": (8, 2), "wrap,v=clamp,w=clamp": (8, 2)}.items():
            with self.subTest(mode):
                self.assertEqual(tuple(self.red("point," + mode, u) for u in (-0.125, 1.375)),
                                 expected)

    def test_filters_and_levels(self):
        for sampler, lod, expected in (
            ("linear", 0, 3), ("point", 0, 4), ("point,mag=linear", 0, 3),
            ("linear,mag=point", 0, 4), ("linear", 1.5, 575), ("linear,mip=point", 1.25, 150),
            ("linear,min=point", 1, 200), ("linear,mip=none", 2, 3), ("linear,bias=1", 0, 150),
            ("linear,minlod=2", 0, 1000), ("linear,maxlod=1", 2, 150),
            ("linear,reduce=min", 0, 2), ("linear,reduce=max", 0, 4),
            ("anisotropic,aniso=2", 0, 3),
        ):
            with self.subTest(sampler, lod=lod):
                self.assertEqual(self.red(sampler, 0.5, lod), expected)

    def test_point_rounding(self):
        just_short = 0.5 - 1 / 4096
        self.assertEqual(self.red("point", just_short), 4)
        self.assertEqual(self.red("point,point=truncate", just_short), 2)

    def test_unbound_sampler_is_linear_and_clamped(self):
        self.assertEqual([self.probe(sample_at(u), "t0=row.dds")[0] for u in (0.5, 2)], [3, 8])

    def test_views(self):
        self.assertEqual(self.red("point", 0, keys=",mips=1:1", lod=5), 100)
        self.assertEqual(self.red("point", 0, keys=",minlod=2"), 1000)
        self.assertEqual(self.red("point", 0, keys=",mips=generate", lod=2), 3.75)
        self.write("array.dds", dds(1, 1, floats(5, 6, 7), slices=3))
        self.assertEqual(self.probe(SAMPLE, "t0=array.dds")[0], 5)
        self.assertEqual(self.probe(SAMPLE, "t0=array.dds,slices=2:1")[0], 7)
        self.write("grey.dds", dds(1, 1, bytes([128] * 4), RGBA8))
        for keys in "", ",mips=generate":
            srgb = self.probe(SAMPLE, "t0=grey.dds,format=DXGI_FORMAT_R8G8B8A8_UNORM_SRGB" + keys)
            self.assertAlmostEqual(srgb[0], ((128 / 255 + 0.055) / 1.055) ** 2.4, 3)

    def test_view_takes_the_declared_shape(self):
        array = SAMPLE.replace("2d", "2darray")
        self.assertEqual(self.probe(array, "t0=row.dds", size="4x1")[0], 1)
        done = self.weft("run", self.write("a.asm", SAMPLE.replace("2d", "3d")), "-b", "t0=row.dds")
        self.assertIn("t0 is declared as texture3d, but is bound to a texture2d", done.err)

    def test_buffers(self):
        self.write("b", floats(*range(8)))
        self.assertEqual(self.probe(BUFFERS, "t0=b", "t1=b", "t2=b"), [1, 3, 4, 5])
        pairs = "t2=b,format=R32G32_FLOAT"
        self.assertEqual(self.probe(BUFFERS, "t0=b", "t1=b", pairs)[2:], [2, 3])

    def test_a_textures_key_on_a_buffer_is_a_warning(self):
        shader = self.write("a.asm", BUFFERS)
        for key in "format=R32_UINT", "mips=1", "slices=0:1", "samples=2", "minlod=1":
            done = self.weft("run", shader, "-b", f"t0=size=4,{key}", "--size", "1x1")
            self.assertIn(key.split("=")[0] + "= has no effect on t0", done.err)

    def test_paths_may_hold_commas(self):
        name = self.write("é a,mips=b, c=d.dds", self.read("row.dds"))
        self.assertEqual(self.probe(SAMPLE, f"t0={name},mips=2:1")[0], 1000)
        self.refused("unknown key 'mip'", "run", "probed.asm", "-b", "t0=row.dds,mip=1")

    def test_warnings(self):
        done = self.weft("run", self.write("a.asm", SAMPLE), "-b", "t1=row.dds", "-b", "Tint=1",
                         "-b", "vs:t0=row.dds", "--probe", "1,1")
        self.assertEqual(done.out, "o0(1,1) = 0 0 0 0\n")
        for warning in "t0 is not bound", "t1 is not used", "Tint is not used", "t0 is not used":
            self.assertIn(warning, done.err)
