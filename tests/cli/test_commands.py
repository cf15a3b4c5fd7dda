"""check, info, asm, dis, convert and bench, and how errors look."""
import json
import struct

from containers import comment, flat_tokens
from support import ENDLESS, GRADIENT, RGBA8, SAMPLE, Case, dds, floats, png, read_dds, words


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

    def test_dis_warns_of_the_chunks_that_it_drops(self):
        self.weft("asm", self.write("a.asm", GRADIENT), "-o", "a.cso", "--strict")
        plain = self.read("a.cso")
        self.assertEqual(self.weft("dis", "a.cso").err, "")
        tags = b"STAT", b"RTS0", b"W\x01AT"
        count, = struct.unpack_from("<I", plain, 28)
        body, shift = plain[32 + 4 * count:], 4 * len(tags)
        table = [at + shift for at in struct.unpack_from(f"<{count}I", plain, 32)]
        table += [len(plain) + shift + 12 * n for n in range(len(tags))]
        body += b"".join(tag + words(4, 0) for tag in tags)
        self.write("b.cso", plain[:24] + words(32 + 4 * len(table) + len(body), len(table), *table)
                   + body)
        self.assertEqual(self.weft("dis", "b.cso").err, "b.cso: warning: the listing leaves out "
                         "RTS0 (the root signature), W?AT\n")
        self.refused("leaves out", "dis", "b.cso", "-o", "b.asm", "--strict")
        self.assertNotIn("b.asm", self.files())
        self.weft("asm", "b.cso", "-o", "c.cso", "--strict")
        self.assertIn(b"RTS0", self.read("c.cso"))

        tokens = flat_tokens(1.0)
        self.write("old.cso", tokens[:4] + comment(b"DBUG", bytes(8)) + tokens[4:])
        self.assertIn("leaves out DBUG (debug information)\n", self.weft("dis", "old.cso").err)

    def test_asm_warns_of_a_program_that_it_drops(self):
        for name, text in [("level-9 program", "ps_2_0\nmov oC0, c0\n" + GRADIENT),
                           ("level-9 program", GRADIENT.replace("4_0", "4_0_level_9_1")),
                           ("preshader", "preshader\nneg c0.x, c1.x\nps_2_0\nmov oC0, c0\n")]:
            done = self.weft("asm", self.write("a.asm", text), "-o", "a.cso")
            self.assertIn(f"warning: the bytecode leaves out the {name}\n", done.err)
        self.weft("asm", self.write("a.asm", "// ps_2_0\n" + GRADIENT), "-o", "a.cso", "--strict")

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
