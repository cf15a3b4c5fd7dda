"""`weft test`: what it prints and counts when things go wrong. tests/scripts/ has what passes."""
from xml.etree import ElementTree

from support import GRADIENT, SAMPLE, Case, dds, floats, png, saved_forms

HEAD = "[rtv 0]\nsize (2d, 2, 2)\n[pixel shader asm]\n" + GRADIENT + "[test]\ndraw quad\n"
NEXT_LINE = HEAD.count("\n") + 1


class Scripts(Case):
    def script(self, text, *arguments, status=0):
        return self.weft("test", self.write("a.shader_test", text), *arguments, status=status)

    def test_a_place_in_a_section_is_given_in_the_scripts_lines(self):
        test = "[test]\ndraw quad\nprobe (0, 0) rgba (0, 0, 0, 0)\n"
        script = (f"% A comment.\n[pixel shader asm]\nps_4_0\nloop\nendloop\n{test}"
                  f"[pixel shader asm]\nps_4_0\n% Another.\noops\n{test}")
        done = self.weft("test", self.write("s.shader_test", script), "--step-budget", "1K",
                         status=1)
        self.assertIn("s.shader_test:4:1: error: this loop", done.err)
        self.assertIn("s.shader_test:12:1: error: unknown instruction", done.err)

    def test_failed_probe_says_where_and_how_far(self):
        probes = ("probe (0, 0) rgba (0.25, 0.25, 0, 1)\n"
                  "probe (1, 0) f32 (0.7500002) 2\n"
                  "todo probe all f32 (0) within 0.5\n"
                  "probe (0, 0) f32 (nan) 4000000000\n"
                  "probe (0, 0) i32 (-1)\n")
        lines = self.script(HEAD + probes, status=1).out.splitlines()
        self.assertEqual(lines[0], f"a.shader_test:{NEXT_LINE + 1}: failed: at (1, 0) expected "
                                   "(0.7500002), actual (0.75), distance 3 ulps (2 allowed)")
        self.assertIn("distance 0.75 (0.5 allowed), the worst of 2 texels that differ "
                      "(marked todo)", lines[1])
        self.assertIn(f"distance {0x3e800000 + 1} ", lines[3])
        self.assertEqual(lines[4:], ["1 passed, 4 failed, 0 skipped"])

    def test_each_skip_has_its_reason(self):
        probe = "probe (0, 0) f32 (0.25)\n"
        text = (HEAD + probe
                + "[require]\nshader model >= 6\nshader model < 4\n[test]\ndraw quad\n" + probe
                + "[require]\n[pixel shader fail]\nnonsense\n[test]\ndraw quad\n" + probe)
        lines = self.script(text).out.splitlines()
        reasons = ("allows no shader model", "not compile")
        for line, reason in zip(lines, reasons):
            self.assertRegex(line, r"^a.shader_test:\d+: skipped: .*" + reason)
        self.assertEqual(lines[2:], ["1 passed, 0 failed, 2 skipped"])

    def test_bad_render_state_is_an_error_at_its_line(self):
        for line, words in (("fog thick", "fog mode"), ("clip-plane 8 disable", "between 0 and 7"),
                            ("alpha test less", "number"), ("logic-op xor 1", "end of")):
            with self.subTest(line):
                self.assertRegex(self.script(HEAD + line + "\n", status=2).err,
                                 f"a.shader_test:{NEXT_LINE}:.*{words}")

    def test_conditions_follow_the_nearest_allowed_model(self):
        probes = "".join(f"if({condition}) probe (0, 0) f32 (0.25)\n" * n for condition, n in
                         (("sm<4", 1), ("sm>=4 & sm<5", 2), ("warp | sm>=5.0 & !glsl", 4)))
        for require, model, count in (("", 3, 1), ("", 4, 2), ("", 5, 4),
                                      (">= 4.1", 3, 2), ("< 4", 5, 1)):
            text = (f"[require]\nshader model {require}\n" if require else "") + HEAD + probes
            self.assertEqual(self.script(text, "--shader-model", str(model)).out,
                             f"{count} passed, 0 failed, 0 skipped\n")
        self.refused("expected 3, 4, 5 or 6", "test", "a.shader_test", "--shader-model", "7")

    def test_bad_listing_fails_with_the_scripts_line(self):
        for probes, count in ("", 1), ("probe all f32 (0)\n" * 2, 2):
            done = self.script(HEAD.replace("mov o0", "% a comment\nmove o0") + probes, status=1)
            self.assertIn("a.shader_test:8:1: error: ", done.err)
            self.assertIn(f"0 passed, {count} failed", done.out)

    def test_shader_marked_fail_must_be_refused_for_its_rule(self):
        self.assertIn("accepted", self.script("[pixel shader asm fail]\n" + SAMPLE, status=1).out)
        self.assertIn("expected rule X1",
                      self.script("[pixel shader asm fail rule X1]\nps_4_0\n?\n", status=1).out)

    def test_files_are_found_beside_the_script(self):
        texels = bytes(range(10, 170, 10))
        self.write("sub/in put.png", png(2, 2, texels))
        self.write("sub/off.png", png(2, 2, texels[:-1] + bytes([texels[-1] + 2])))
        self.weft("asm", self.write("a.asm", SAMPLE), "-o", "sub/my shader.cso")
        for source in "[test]\nbind t0=in put.png", "[srv 0]\nfile in put.png\n[test]":
            script = self.write("sub/a.shader_test", "\ufeff" + f"""[rtv 0]
format r8g8b8a8-unorm
size (2d, 2, 2)
[pixel shader file my shader.cso]
{source}
draw quad
probe image in put.png
probe rtv 0 image off.png within 0.008
probe image off.png within 0.007
""".replace("\n", "\r\n"))
            done = self.weft("test", script, status=1)
            self.assertRegex(done.out,
                             r"failed: at \(1, 1\) .* distance 0.00784.*\n2 passed, 1 failed")

    def test_script_may_be_saved_in_any_form(self):
        name = self.write("é日𝄞.asm", GRADIENT)
        text = f"% A comment.\n{HEAD}[pixel shader file {name}]\n[test]\ndraw quad\n"
        for contents in saved_forms(text + "probe (0, 0) f32 (0.25)\n"):
            self.assertEqual(self.script(contents).out, "1 passed, 0 failed, 0 skipped\n")

    def test_mistakes_stop_only_their_own_script(self):
        good = self.write("good.shader_test", HEAD + "probe (0, 0) f32 (0.25)\n")
        for text, message in {
            "draw quad": ":1:1: error: expected a section",
            "[tests]": ":1:2: error: unknown section",
            "[test": "expected ']'",
            "[test]\n  drew quad": ":2:3: error: expected a command",
            "[test]\ndraw quad now": ":2:11: error: expected the end of the line",
            "[test]\nprobe (0, 0) rgba (1, 2, 3)": "rgba takes four values",
            "[test]\nprobe (2, 2, 1, 1) f32 (0)": "the rectangle is empty",
            "[test]\nprobe (0) f64 (1, 2, 3)": "more values than a register holds",
            "[test]\nif(sm>4) draw quad": "expected sm<N",
            "[test]\nuniform 0 float4 1 2 3": "expected a number",
            "[test]\nbind t0": "expected SLOT=VALUE",
            "[test]\ndraw quad": ":2: error: there is no [pixel shader]",
            "[test]\nprobe uav 3 (0) u32 (0)": "there is no [uav 3]",
            "[srv 0]\nsize (4d, 1)": "unknown shape '4d'",
            "[srv 0]\n1.0 two": ":2:5: error: expected a number",
            "[srv 0]": "needs a size",
            "[require]\nluck": "unknown requirement",
            "[pixel shader d3dbc-hex]\nffff020": "eight hexadecimal digits",
            "[pixel shader file none.cso]\n[test]\ndraw quad": "none.cso: error: cannot open",
            HEAD.replace(GRADIENT, SAMPLE) + "bind t0=no.png\ndraw quad": "no.png: error: cannot",
            HEAD + "probe (2, 0) f32 (0)": "outside the resource",
        }.items():
            with self.subTest(text):
                done = self.script(text + "\n", good, status=2)
                self.assertIn(message, done.err)
                self.assertEqual(done.out, "1 passed, 0 failed, 0 skipped\n")

    def test_wide_image_is_compared_to_its_last_texel(self):
        self.weft("run", self.write("a.asm", GRADIENT), "--size", "600x2", "-o", "a.dds")
        self.write("b.dds", self.read("a.dds")[:-4] + floats(3))
        text = HEAD.replace("2, 2", "600, 2") + "probe image a.dds\nprobe image b.dds\n"
        self.assertRegex(self.script(text, status=1).out,
                         r"at \(599, 1\) .* distance 2 \(0 allowed\)\n1 passed, 1 failed")

    def test_every_layer_is_compared(self):
        self.write("two.dds", dds(1, 1, floats(1, 3), slices=2))
        self.write("one.dds", dds(1, 1, floats(1)))
        for shape in "2darray", "3d":
            text = (f"[srv 0]\nformat r32-float\nsize ({shape}, 1, 1, 2)\n1.0 2.0\n[test]\n"
                    "probe srv 0 all f32 (1)\nprobe srv 0 image two.dds\n"
                    "probe srv 0 image one.dds\n")
            self.assertRegex(self.script(text, status=1).out,
                             r"at \(0, 0, 1\) expected \(1\), actual \(2\).*\n"
                             r".*at \(0, 0, 1\) expected \(3, .*\n"
                             r".*expected 1x1x1 of float, actual 1x1x2 of float\n0 passed")

    def test_a_texture_and_its_sampler_are_bound_by_one_name(self):
        self.write("t.dds", dds(2, 1, floats(10, 20)))
        text = ("[pixel shader asm]\n// Parameters:\n//   sampler2D Map;\n// Registers:\n"
                "//   Map s0 1\nps_3_0\ndef c0, 0.5, 0, 0, 0\ndcl_2d s0\ntexld oC0, c0, s0\n"
                "[test]\nbind Map=t.dds\nbind Map=linear\ndraw quad\nprobe (0, 0) f32 (15)\n")
        self.assertEqual(self.script(text).out, "1 passed, 0 failed, 0 skipped\n")

    def test_a_script_with_no_probes_is_a_warning(self):
        self.assertIn("nothing was tested", self.script(HEAD).err)

    def test_which_formats_are_probed_as_bytes(self):
        for name, values in ("r32g32-float", "1, 2, 3, 4"), ("g32r32f", "1, 2, 1, 1"):
            self.script(f"[srv 0]\nformat {name}\nsize (2d, 2, 1)\n1.0 2.0 3.0 4.0\n"
                        f"[test]\nprobe srv 0 (0, 0) f32 ({values})\n")

    def test_an_empty_script_is_an_error(self):
        for text in "", "\n  \n", "% To do.\n", "\ufeff":
            self.assertIn("error: the script is empty", self.script(text, status=2).err)

    def test_likely_mistakes_are_warned_of(self):
        texture = "[srv 0]\nformat {}\nsize (2d, 2, 1)\n0 0.5\n{}\n"
        vertices = "[vb 0]\n0 0 {} 0 0 0\n[input layout]\n0 {} position\n"
        triangle = HEAD.replace("draw quad", "draw triangle list 3")
        for text, warning in {
            texture.format("r32g32-float", "1 0") + HEAD: ":5: warning: a number with no point",
            texture.format("r32g32-float", "-1 0") + HEAD: "is read as R32G32_FLOAT",
            texture.format("r32g32-float", "1065353216 0") + HEAD: None,
            texture.format("r32g32-uint", "1 0") + HEAD: None,
            vertices.format("1", "r32g32-float") + triangle: ":2: warning: a number with no point",
            vertices.format("1", "r16g16-unorm") + triangle: None,
            HEAD + "bind c7=1\n": "no shader used c7",
        }.items():
            with self.subTest(text):
                said = self.script(text + "probe all f32 (0) within 9\n").err
                self.assertIn(warning, said) if warning else self.assertNotIn("no point", said)

    def test_junit_cases_have_names_and_times(self):
        xml = self.script(HEAD + "probe all f32 (0) within 9\n", "--junit", "-").out
        self.assertRegex(xml, r'name="line \d+: probe all f32 \(0\) within 9" time="\d+\.\d+"')

    def test_junit_may_have_stdout(self):
        done = self.script(HEAD + "probe all f32 (0)\n", "--junit", "-", status=1)
        self.assertEqual(ElementTree.fromstring(done.stdout).get("failures"), "1")
        self.assertRegex(done.err, "failed: .*\n0 passed, 1 failed")

    def test_junit(self):
        name = self.write('<a & "é">.shader_test', HEAD + "probe all f32 (0.5) within 0.25\n"
                          "probe all f32 (0)\n[pixel shader fail]\nnonsense\n"
                          "[test]\ndraw quad\nprobe all f32 (0)\n")
        broken = self.write("b", b"[srv 0]\n\xff\x01\n")
        self.weft("test", name, broken, "--junit", "out.xml", status=2)
        root = ElementTree.fromstring(self.read("out.xml"))
        self.assertEqual(root.attrib, dict(tests="4", failures="1", errors="1"))
        self.assertEqual([suite.get("skipped") for suite in root], ["1", "0"])
        self.assertEqual([suite.get("name") for suite in root], [name, "b"])
        self.assertEqual([[child.tag for child in case] for case in root.iter("testcase")],
                         [[], ["failure"], ["skipped"], ["error"]])
