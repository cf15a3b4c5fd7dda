"""Shaders inside other files: docs/containers.md."""
import math

import containers as make
from support import Case, floats, read_dds, words


class Containers(Case):
    def setUp(self):
        super().setUp()
        self.code = self.weft("asm", "-", "-o", "-", stdin=make.TINT.encode()).stdout

    def colour(self, contents, part="", *bindings, more=()):
        arguments = [word for binding in bindings for word in ("-b", binding)]
        done = self.weft("run", self.write("file", contents) + part, "--size", "1x1", "--probe",
                         "0,0", *arguments, *more)
        self.assert_quiet(done)
        return [float(word) for word in done.out.split(" = ")[1].split()]

    def names(self, contents):
        lines = self.weft("info", self.write("file", contents)).out.splitlines()[2:]
        return [line.split()[2] for line in lines]

    def test_a_direct3d9_effect_has_names_defaults_and_a_preshader(self):
        for file in make.fx2(), *map(make.xna_effect, (None, make.lz4, make.lzx)):
            self.assertEqual(self.names(file),
                             ["Shaders[0]", "Shaders[1]", "Draw/First", "Draw/Second"])
            self.assertEqual(self.colour(file, "#First"), [4, 32, 303, 3004])
            self.assertEqual(self.colour(file, "#2", "Tint=0,1,2,3"), [1, 5, 9, 13])
            self.assertEqual(self.colour(file, "#Draw/Second"), [2, 0, 0, 1])

    def test_a_bare_shader_takes_the_constants_that_its_preshader_would_compute(self):
        done = self.weft("run", self.write("a.cso", make.preshaded_tokens()), "--probe", "0,0",
                         "-b", "c0=5,6,7,8")
        self.assertIn("= 5 6 7 8", done.out)
        self.assertIn("warning: a preshader runs only inside its effect", done.err)

    def test_preshader_operations(self):
        a, b = [0.5, -0.25, 0.75, -1], [2, -3, -0.5, 4]
        unary = {"mov": float, "neg": lambda x: -x, "rcp": lambda x: 1 / x,
                 "frc": lambda x: x % 1, "exp": lambda x: 2 ** x,
                 "log": lambda x: math.log2(abs(x)), "rsq": lambda x: abs(x) ** -0.5,
                 **{name: getattr(math, name) for name in ("sin", "cos", "asin", "acos", "atan")}}
        binary = {"min": min, "max": max, "lt": lambda x, y: x < y, "ge": lambda x, y: x >= y,
                  "add": lambda x, y: x + y, "mul": lambda x, y: x * y, "atan2": math.atan2}
        cases = {**{f"{name} c0, c0": map(f, a) for name, f in unary.items()},
                 **{f"{name} c0, c0, c1": map(f, a, b) for name, f in binary.items()},
                 "cmp c0, c0, c1, (7)": [2, 7, -0.5, 7],
                 "dot c0.y, c0.xyz, c1.yzw": [0, 1.625, 0, 0],
                 "d3ds_dotswiz c0.x, c0.w, c0.x, (1), c1.x, c1.w, c1.y": [-3, 0, 0, 0],
                 "mul r1.zw, c0.x, c1.xy\nmov c0.xy, r1.zw": [1, -1.5, 0, 0],
                 "mov c0, c0[c1.x]": [5, 6, 7, 8],
                 "log c0.x, (0)": [0, 0, 0, 0]}
        for preshader, expected in cases.items():
            found = self.colour(make.effect_listing(preshader), "", "A=0.5,-0.25,0.75,-1",
                                "B=2,-3,-0.5,4,5,6,7,8")
            for value, right in zip(found, expected):
                self.assertAlmostEqual(value, right, delta=1e-4, msg=preshader)

    def test_a_preshader_sets_loop_counts_and_conditions(self):
        listing = make.effect_listing(
            "mov i0.x, c0.x\nmov b1, c0.y",
            "def c1, 1, 10, 0, 0\nmov r0, c1.z\nrep i0\nadd r0, r0, c1.x\nendrep\n"
            "if b1\nadd r0, r0, c1.y\nendif\nmov oC0, r0")
        self.assertEqual(self.colour(listing, "", "A=2.9,0,0,0"), [3] * 4)
        self.assertEqual(self.colour(listing, "", "A=2,0.5,0,0"), [12] * 4)

    def test_states_that_are_not_applied_draw_a_warning(self):
        texture, address, pixel_shader, cull = 0xA4, 0xA5, 0x93, 0x08
        mgfx_sampler = b"\1\0\0\0\1" + bytes(20) + b"\0\xff"
        listing = make.effect_listing("", "dcl_2d s0\nmov oC0, c0").replace(
            "preshader\n", "// Map s0 1\n").replace("float4 A;", "float4 A;\n//   sampler2D Map;")
        unity = make.unity_subprograms(self.code)
        for file, of_sampler, of_pass in [
            (make.fx2_with_states([texture], [pixel_shader]), 0, 0),
            (make.fx2_with_states([texture, address], [pixel_shader]), 1, 0),
            (make.fx2_with_states([], [cull, pixel_shader]), 0, 1),
            (make.fx4(self.code), 0, 0),
            (make.fx4(self.code, state=2), 0, 1),
            (make.mgfx(make.sampling_tokens()), 0, 0),
            (make.mgfx(make.sampling_tokens(), mgfx_sampler), 1, 0),
            (make.mgfx(self.code, states=b"\0\0\1" + bytes(12)), 0, 1),
            ("SamplerState Map;\n" + listing, 0, 0),
            ("SamplerState Map\n{\n    Filter = uint(85);\n};\n" + listing, 1, 0),
            (listing.replace("        };\n    }", "        };\nBlendState = Add;\n}"), 0, 1),
            (unity, 0, 0),
            (unity.replace("Program \"fp\"", "Cull Off\nProgram \"fp\""), 0, 2),
        ]:
            with self.subTest(file):
                told = self.weft("check", self.write("file", file)).err
                self.assertEqual((told.count("sampler s0"), told.count("this pass sets")),
                                 (of_sampler, of_pass))

    def test_errors_in_a_listing_give_the_line_of_the_whole_file(self):
        for preshader, shader, line in ("mov c0, c0", "oops", 27), ("div c0, c0", "nop", 25):
            name = self.write("a.cod", make.effect_listing(preshader, shader))
            done = self.refused(f"a.cod#1:{line}:", "check", name)
            self.assertEqual(done.out, "a.cod#0: valid vs_2_0\n")

    def test_the_stage_that_is_wanted_needs_no_name(self):
        listing = make.effect_listing("mov c0, (3)")
        self.assertEqual(self.colour(listing, more=["--vs", "file"]), [3] * 4)
        self.assertIn("vs_2_0", self.weft("dis", "file#Draw", "--profile", "vs").out)
        self.refused("has no gs shader", "run", "file", "--gs", "file", "--probe", "0,0")

    def test_a_choice_that_is_unclear_or_wrong_is_refused(self):
        name = self.write("a.fxb", make.fx2())
        self.refused("#2 (ps_2_0 Draw/First) and #3", "dis", name + "#Draw")
        for part in "4", "Dra", "99999999999999999999999":
            self.refused(f"has no shader #{part}", "dis", f"{name}#{part}")

    def test_effects_of_direct3d_10_and_11(self):
        for version in 0xFEFF1001, 0xFEFF1011, 0xFEFF2001:
            file = make.fx4(self.code, version)
            self.assertEqual(self.names(file), ["Shared", "Draw/Inline", "Draw/ByName"])
            self.assertEqual(self.colour(file, "#ByName", "cb0[2]=1,2,3,4"), [1, 2, 3, 4])

    def test_monogame_names_a_stripped_shaders_constants(self):
        file = make.mgfx(self.code)
        self.assertEqual(self.colour(file), [5, 6, 7, 8])
        self.assertEqual(self.colour(file, "#Draw", "Rows=1,2,3,4,5,6,7,8"), [2, 4, 6, 8])

    def test_source_combinations(self):
        for part, red in ("static0/dynamic1", 1), ("static4/dynamic0", 4), ("static7/dynamic1", 5):
            self.assertEqual(self.colour(make.vcs(), "#" + part), [red, 0, 0, 1])

    def test_bgfx_names_its_uniforms_in_a_header_too(self):
        other_api = make.c_array("fs_glsl", make.bgfx(b"void main() {}"))
        for file in make.bgfx(self.code), other_api + make.c_array("fs", make.bgfx(self.code)):
            self.assertEqual(self.colour(file, "", "u_tint=1,2,3,4"), [1, 2, 3, 4])

    def test_unity_names_its_variants_and_constants(self):
        rows = "_Rows=" + ",".join(map(str, range(16)))
        old, new = make.unity_subprograms(self.code), make.UNITY_DISASSEMBLY
        self.assertEqual(self.names(old), ["FORWARD/d3d9/FOG+SHADOWS", "FORWARD/d3d11"])
        self.assertEqual(self.colour(old, "#d3d9", rows), [4, 5, 6, 7])
        self.assertEqual(self.colour(old, "#d3d11", "_Tint=1,2,3,4"), [1, 2, 3, 4])
        self.assertEqual(self.names(new), ["pass0/d3d11", "pass0/d3d11/FOG+CUT"])
        self.assertEqual(self.colour(new, "#pass0/d3d11", "_Tint[1]=1,2,3,4"), [1, 2, 3, 4])
        self.assertEqual(self.colour(new, "#FOG+CUT", rows), [2, 6, 10, 14])

    def test_a_header_with_many_arrays(self):
        header = (make.c_array("colours", words(0xFFFF0200, 1), "DWORD")
                  + "const float weights[] = {0.5f};\n" + make.c_array("one", self.code)
                  + make.c_array("two", make.flat_tokens(2), "DWORD"))
        self.assertEqual(self.names(header), ["one", "two"])
        self.assertEqual(self.colour(header, "#two"), [2, 0, 0, 1])
        self.refused("a.h:6:25:", "check", self.write("a.h", header.replace("0x43,", "0x43, oops")))

    def test_any_other_file_is_searched(self):
        false_start = words(0xFFFF0200, 1, 2, 3) + b"DXBC" + bytes(9)
        start = b"MZ\0" + false_start
        file = start + make.flat_tokens(7) + self.code + make.fx2()
        self.assertEqual(self.names(file)[:3],
                         [hex(len(start)), hex(len(start) + 44), "Shaders[0]"])
        self.assertEqual(self.colour(file, "#0"), [7, 0, 0, 1])
        self.assertEqual(self.colour(file, "#First"), [4, 32, 303, 3004])

    def test_extract_writes_each_as_bytecode(self):
        self.weft("extract", self.write("a.vcs", make.vcs()) + "#static4", "-o", "out")
        self.assertEqual(self.read("out/3_static4_dynamic1.ps_2_0.cso"), make.flat_tokens(5))
        self.assertEqual(len(list((self.folder / "out").iterdir())), 2)
        hostile = make.unity_subprograms(self.code).replace("FORWARD", "../x")
        self.weft("extract", self.write("a.shader", hostile), "-o", "out")
        self.weft("check", "out/0____x_d3d9_FOG_SHADOWS.ps_2_0.cso", "out/1____x_d3d11.ps_4_0.cso")

    def test_one_shader_does_not_replace_its_container(self):
        name = self.write("a.cso", make.fx2())
        self.refused("container", "asm", name + "#0", "-o", name)
        self.assertEqual(self.read(name), make.fx2())

    def test_a_script_names_a_shader_in_a_container(self):
        self.write("a.h", "void f() {}\n" + make.c_array("effect", make.fx2()))
        self.weft("test", self.write("a.shader_test", "[pixel shader file a.h#First]\n[test]\n"
                                     "draw quad\nprobe (0, 0) rgba (4, 32, 303, 3004)\n"))

    def test_xnb_textures(self):
        mips = [floats(*range(n, n + size * size)) for n, size in ((0, 128), (7, 64))]
        asset = words(13, 128, 128, 2) + b"".join(map(make.sized, mips))
        for pack in None, make.lz4, make.lzx:
            name = self.write("a.xnb", make.xnb("Texture2D", asset, pack))
            self.weft("convert", name, "-o", "a.dds")
            self.assertEqual(read_dds(self.read("a.dds")), (128, 128, 41, 1, b"".join(mips)))
        self.refused("of type Texture2D", "check", name)

    def test_a_bomb_is_refused_before_it_is_unpacked(self):
        self.refused("block's header", "check", self.write("a.vcs", make.vcs(1 << 31)))
        for pack in make.lz4, make.lzx:
            file = make.xna_effect(pack)
            self.refused("cannot unpack", "check",
                         self.write("a.xnb", file[:10] + words(1 << 31) + file[14:]))

    def test_a_truncated_container_is_refused(self):
        for file in make.samples(self.code)[0]:
            names = [self.write(f"cut{size}", file[:size]) for size in range(9, len(file) - 8, 7)]
            done = self.weft("check", *names, status=2)
            self.assertEqual((done.out, done.err.count(": error: ")), ("", len(names)))

    def test_other_files_are_named(self):
        for contents, kind in (("#version 330\nvoid main() {}", "GLSL"),
                               ('// x\nShader "A" { CGPROGRAM float f() {} }', "a Unity shader"),
                               ("#include <stdio.h>\nint main() {}", "C source"),
                               ("version https://git-lfs.github.com/spec/v1\n", "a Git LFS"),
                               (b"PK\3\4" + bytes(30), "a ZIP archive")):
            for command in "check", "info":
                self.refused("looks like " + kind, command, self.write("a", contents))
        self.refused("expected a profile", "check", self.write("a", "function f() { g(); }"))
