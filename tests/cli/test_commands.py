"""check, info, asm, dis, convert and bench, and how errors look."""
import json

from support import ENDLESS, GRADIENT, RGBA8, SAMPLE, Case, dds, floats, png, read_dds


class Commands(Case):
    def test_syntax_error_shows_the_line_and_a_caret(self):
        text = SAMPLE.replace("t0.xyzw, s0", "t0.xyzw, ?")
        lines = self.refused("bad.asm:6:35: error: ", "check", self.write("bad.asm", text)).err
        self.assertEqual(lines.splitlines()[1:], ["    " + text.splitlines()[5], " " * 38 + "^"])

    def test_broken_rule_is_named(self):
        text = SAMPLE.replace("sample o0", "sample_aoffimmi(1,0,0) o0").replace("2d", "cube")
        self.assertRegex(self.refused(":6:", "check", self.write("a.asm", text)).err, r"\[S\d+\]")

    def test_truncated_bytecode_names_the_byte(self):
        code = self.weft("asm", self.write("a.asm", SAMPLE), "-o", "-").stdout
        self.refused("<stdin>: at byte ", "check", "-", stdin=code[:-9])

    def test_check_goes_on_after_a_bad_file(self):
        done = self.refused("none.asm: error: cannot open", "check", "none.asm",
                            self.write("a.asm", SAMPLE))
        self.assertEqual(done.out, "a.asm: valid ps_4_0\n")

    def test_wrong_kinds_of_file(self):
        self.refused("t.dds", "run", self.write("t.dds", dds(1, 1, floats(0))))
        self.refused("a.asm", "convert", self.write("a.asm", SAMPLE), "-o", "a.png")
        self.refused("empty", "info", self.write("empty", ""))
        self.refused("cannot read", "check", ".")
        self.refused("over the limit", "check", "/dev/zero")

    def test_asm_and_dis_go_round(self):
        self.weft("asm", self.write("a.asm", SAMPLE), "-o", "a.cso")
        self.assertEqual(self.read("a.cso")[:4], b"DXBC")
        listing = self.weft("dis", "a.cso").stdout
        self.assertIn(b"sample o0.xyzw, v1.xyxx, t0.xyzw, s0", listing)
        self.assertEqual(self.weft("asm", "-", "-o", "-", stdin=listing).stdout, self.read("a.cso"))

    def test_info(self):
        text = self.weft("info", self.write("a.asm", SAMPLE)).out
        for pattern in "^ps_4_0", r"v1\.xy .*linear", r"o0\.xyzw", "t0 +texture2d", "s0 +sampler":
            self.assertRegex(text, pattern)
        texture = self.write("t.dds", dds(2, 1, floats(*range(9)), mips=2, slices=3))
        self.assertEqual(self.weft("info", texture).out.split(),
                         "shape texture2darray format R32_FLOAT size 2x1 mips 2 slices 3".split())

    def test_convert_keeps_the_texels(self):
        texels = bytes(range(0, 240, 10))
        self.weft("convert", self.write("a.png", png(3, 2, texels)), "-o", "b.dds")
        self.assertEqual(read_dds(self.read("b.dds")), (3, 2, RGBA8, 1, texels))
        piped = self.weft("convert", "b.dds", "-o", "-").stdout
        self.assertEqual(piped[:4], b"\x89PNG")
        self.weft("convert", "-", "-o", "c.DDS", stdin=piped)
        self.assertEqual(self.read("c.DDS"), self.read("b.dds"))

    def test_bench_prints_times_and_saves_the_picture(self):
        shader = self.write("a.asm", GRADIENT)
        times = json.loads(self.weft("bench", shader, "--frames", "3", "--json", "-o", "a.dds").out)
        times.pop("why_interpreted", None)
        self.assertEqual(list(times), ["first_ms", "median_ms"])
        self.assertGreater(min(times.values()), 0)
        self.weft("run", shader, "-o", "b.dds")
        self.assertEqual(self.read("a.dds"), self.read("b.dds"))

    def test_endless_loop_is_placed_in_its_own_file(self):
        vertex = ENDLESS.replace("ps_", "vs_").replace("dcl_output o0.xyzw",
                                                       "dcl_output_siv o0.xyzw, position")
        self.refused("v.asm:5:1: error", "run", self.write("p.asm", GRADIENT), "--vs",
                     self.write("v.asm", vertex), "--step-budget", "1k")
        script = self.write("s", "[vertex shader file v.asm]\n[test]\ndraw quad\n")
        done = self.weft("test", script, "--step-budget", "1k", status=1)
        self.assertIn("v.asm:5:1: error", done.err)

    def test_limits_name_the_option_that_raises_them(self):
        done = self.refused("--step-budget", "run", self.write("a.asm", ENDLESS), "--size", "2x2",
                            "--step-budget", "10k", "-o", "a.png")
        self.assertIn("a.asm:5:", done.err)
        big = "run", self.write("b.asm", GRADIENT), "--size", "1024x1024", "--probe", "0,0"
        self.refused("--memory-limit", *big, "--memory-limit", "8M")
        self.weft(*big, "--memory-limit", "64M")
        self.assertEqual(self.files(), ["a.asm", "b.asm"])
