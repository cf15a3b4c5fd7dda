"""--link, and the warnings of stages whose registers and semantics disagree."""
from support import Case


def signature(title, *ports):
    rows = "".join(f"// {name} 0 xyzw {n} {value} float xyzw\n"
                   for n, (name, value) in enumerate(ports))
    return (f"// {title} signature:\n//\n// Name Index Mask Register SysValue Format Used\n"
            f"// ---- ----- ---- -------- -------- ------ ----\n{rows}//\n")


def between(title, *names):
    return signature(title, ("SV_Position", "POS"), *((name, "NONE") for name in names))


def pixel_shader(*names):
    """Writes FIRST."""
    register = f"v{names.index('FIRST') + 1}"
    return (between("Input", *names) + signature("Output", ("SV_Target", "TARGET"))
            + f"ps_4_0\ndcl_input_ps constant {register}.xyzw\ndcl_output o0.xyzw\n"
            f"mov o0, {register}\nret\n")


VERTEX = signature("Input", ("POSITION", "NONE")) + between("Output", "FIRST", "SECOND") + """vs_4_0
dcl_input v0.xyzw
dcl_output_siv o0.xyzw, position
dcl_output o1.xyzw
dcl_output o2.xyzw
mov o0, v0
mov o1, l(1.0, 1.0, 1.0, 1.0)
mov o2, l(2.0, 2.0, 2.0, 2.0)
ret
"""


class Linking(Case):
    def setUp(self):
        super().setUp()
        self.write("vs.asm", VERTEX)
        self.write("same.asm", pixel_shader("FIRST", "SECOND"))
        self.write("swapped.asm", pixel_shader("SECOND", "FIRST"))

    def test_jobs(self):
        for command, shown in (("run --probe 0,0", "= {0} {0} {0} {0}"),
                               ("bench --frames 3 --probe 0,0", "= {0} {0} {0} {0}"),
                               ("explain --pixel 0,0", "o0.xyzw = ({0}, {0}, {0}, {0})")):
            with self.subTest(command):
                job = *command.split(), "--vs", "vs.asm", "--size", "2x2"
                done = self.weft(*job, "swapped.asm")
                self.assertIn(shown.format(2), done.out)
                self.assertRegex(done.err, r"\Aswapped.asm: warning: .*FIRST.*\n\Z")
                for more in ["same.asm"], ["swapped.asm", "--link", "semantic"]:
                    done = self.weft(*job, *more)
                    self.assertIn(shown.format(1), done.out)
                    self.assertEqual(done.err, "")
                done = self.refused("FIRST", *job, "swapped.asm", "--strict", "-o", "out.png")
                self.assertEqual((done.out, (self.folder / "out.png").exists()), ("", False))

    def test_a_script_warns_once_for_each_pair(self):
        pair = "[pixel shader file swapped.asm]\n[test]\ndraw quad\ndraw quad\n"
        self.write("s", f"[vertex shader file vs.asm]\n{pair}{pair}probe (0, 0) f32 (2)\n")
        self.assertRegex(self.weft("test", "s").err,
                         r"\As:4: warning: .*FIRST.*\ns:8: warning: .*FIRST.*\n\Z")
        self.assertIn("actual (1)", self.weft("test", "s", "--link", "semantic", status=1).out)

    def test_diff_warns_of_a_value_that_has_moved(self):
        command = "diff", "same.asm", "swapped.asm", "--rounds", "1"
        self.assertIn("swapped.asm: warning: FIRST0 is in v2.xyzw here but in v1.xyzw",
                      self.weft(*command).err)
        self.assertEqual(self.weft(*command, "--link", "semantic").err, "")
