"""With --strict a warning is an error, and nothing is written."""
from support import GRADIENT, SAMPLE, Case, dds, floats

UNREACHED = GRADIENT.replace("ret", "if_nz l(0)\nmov o0, l(0, 0, 0, 0)\nendif\nret")
SCRIPT = f"[pixel shader asm]\n{GRADIENT}[test]\ndraw quad\nprobe (0, 0) f32 (0) within 1\n"


class Strict(Case):
    def setUp(self):
        super().setUp()
        for name, contents in {
            "a.asm": GRADIENT, "sample.asm": SAMPLE, "unreached.asm": UNREACHED, "clean": SCRIPT,
            "unused": SCRIPT.replace("draw", "bind c0=1\ndraw"), "t.dds": dds(1, 1, floats(2)),
        }.items():
            self.write(name, contents)

    def test_every_command_takes_it(self):
        for command in ("run a.asm -o out.png", "bench a.asm", "explain a.asm --pixel 0,0",
                        "diff a.asm a.asm", "test clean", "check a.asm", "info a.asm",
                        "asm a.asm -o out.cso", "dis a.asm", "convert t.dds -o out.exr"):
            self.assertEqual(self.weft(*command.split(), "--strict").err, "")

    def test_a_warning_stops_all_output(self):
        before = self.files()
        for command in ("run sample.asm -o out", "run sample.asm --probe 0,0", "run a.asm",
                        "bench a.asm -b c0=1 -o out", "explain sample.asm --pixel 0,0 --html out",
                        "diff a.asm unreached.asm -o out", "test unused --junit out",
                        "convert t.dds -o out", "run a.asm --format R32_FLOAT -o -"):
            with self.subTest(command):
                done = self.refused("--strict makes a warning an error, and there was 1",
                                    *command.split(), "--strict")
                self.assertNotIn("warning:", done.err)
                self.assertEqual(self.files(), before)
                self.assertTrue(command.startswith("test") or not done.stdout)
                self.assertIn("warning:", self.weft(*command.split()).err)
                (self.folder / "out").unlink(missing_ok=True)
