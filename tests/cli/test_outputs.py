"""An output is written whole or not at all, and progress is for terminals."""
import os
import pty
import resource
import signal
import stat
import subprocess
import time
import unittest

from support import ENDLESS, GRADIENT, WEFT, Case, dds, floats, read_dds


class Outputs(Case):
    def setUp(self):
        super().setUp()
        self.run_small = "run", self.write("a.asm", GRADIENT), "--size", "64x64", "-o"

    def test_full_disk_leaves_the_old_file(self):
        self.write("out.dds", "old")
        self.refused("out.dds: error: cannot write: File too large", *self.run_small, "out.dds",
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)))
        self.assertEqual((self.read("out.dds"), self.files()), (b"old", ["a.asm", "out.dds"]))

    def test_interrupt_leaves_the_old_file(self):
        self.write("out.png", "old")
        with subprocess.Popen(
                [WEFT, "run", "a.asm", "--size", "4096x4096", "-o", "out.png"], cwd=self.folder,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as run:
            while len(self.files()) < 3 and run.poll() is None:
                time.sleep(0.001)
            run.send_signal(signal.SIGINT)
        self.assertEqual(run.returncode, -signal.SIGINT)
        self.assertEqual((self.read("out.png"), self.files()), (b"old", ["a.asm", "out.png"]))

    def test_links_are_followed_and_kept(self):
        self.write("real/old.png", "old")
        for name in "old.png", "new.png":
            (self.folder / name).symlink_to(f"real/{name}")
            self.weft(*self.run_small, name)
            self.assertTrue((self.folder / name).is_symlink())
            self.assertEqual(self.read(f"real/{name}")[1:4], b"PNG")
        (self.folder / "loop.png").symlink_to("loop.png")
        self.refused("cannot write", *self.run_small, "loop.png")

    def test_permissions(self):
        (self.folder / self.write("old.png", "old")).chmod(0o604)
        for name, mode in ("old.png", 0o604), ("new.png", 0o640):
            self.weft(*self.run_small, name, umask=0o027)
            self.assertEqual(stat.S_IMODE((self.folder / name).stat().st_mode), mode)

    @unittest.skipIf(os.geteuid() == 0, "root may write any file")
    def test_read_only_file_is_not_replaced(self):
        (self.folder / self.write("old.png", "old")).chmod(0o444)
        self.refused("Permission denied", *self.run_small, "old.png")

    def test_pipe_is_written_in_place(self):
        os.mkfifo(self.folder / "pipe")
        reader = os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, reader)
        self.weft(*self.run_small, "pipe")
        self.assertEqual(os.read(reader, 4), b"\x89PNG")
        self.assertTrue((self.folder / "pipe").is_fifo())

    def test_failure_to_write_stdout_is_reported(self):
        for arguments in ("info", "a.asm"), (*self.run_small, "-"):
            with open(self.folder / "stdout", "wb") as full:
                done = subprocess.run(
                    [WEFT, *arguments], cwd=self.folder, stdout=full, stderr=subprocess.PIPE,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9, 9)))
            self.assertEqual(done.returncode, 2)
            self.assertIn(b"cannot write", done.stderr)

    def test_stdout_serves_one_purpose(self):
        two = self.write("b.asm", GRADIENT.replace("ret", "mov o1, v1\nret")
                         .replace("dcl_output", "dcl_output o1\ndcl_output"))
        for command in ("run a.asm -o - --probe 0,0", f"run {two} -o - -o -", "bench a.asm -o -",
                        "bench a.asm --json --probe 0,0", "explain a.asm --pixel 0,0 -o -",
                        "diff a.asm a.asm -o -"):
            with self.subTest(command):
                self.assertEqual(self.refused("stdout", *command.split()).stdout, b"")

    def test_stdin_serves_one_purpose(self):
        self.refused("stdin has already been read", "diff", "-", "-", stdin=GRADIENT.encode())

    def test_type_of_an_output_with_no_extension(self):
        self.write("t.dds", dds(1, 1, floats(2.5)))
        for command in "run a.asm --size 1x1 --format R32_FLOAT -o -", "convert t.dds -o -":
            done = self.weft(*command.split())
            self.assertRegex(done.err, "<stdout>: warning: R32_FLOAT .* clamps .* --type exr")
            self.assertEqual(done.stdout[:4], b"\x89PNG")
            for name, magic in ("png", b"\x89PNG"), ("exr", b"v/1\x01"), ("dds", b"DDS "):
                done = self.weft(*command.split(), "--type", name)
                self.assertEqual((done.stdout[:4], done.err), (magic, ""))
        done = self.weft(*"run a.asm --size 1x1 -o - --type dds".split())
        self.assertEqual(read_dds(done.stdout)[4], floats(0.5, 0.5, 0, 1))
        self.assertEqual(self.weft(*self.run_small, "-").err, "")
        self.assertIn("no effect", self.weft(*self.run_small, "a.png", "--type", "exr").err)

    def test_which_formats_a_png_clamps(self):
        for name, is_clamped in (("R8_SNORM", True), ("R8_UINT", False),
                                 ("R11G11B10_FLOAT", True), ("R16G16B16A16_UNORM", False)):
            done = self.weft(*self.run_small, "-", "--format", name)
            self.assertEqual("clamps" in done.err, is_clamped, name)

    def test_missing_folder(self):
        self.refused("no/out.png: error: cannot write", *self.run_small, "no/out.png")

    def test_awkward_names(self):
        for name in "größe, 日本 a=b.png", "x" * 251 + ".png":
            self.weft(*self.run_small, name)
            self.assertIn("64x64", self.weft("info", name).out)

    def test_terminal_gets_progress_but_no_binary(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        done = subprocess.run([WEFT, *self.run_small, "-"], cwd=self.folder, stdout=theirs,
                              stderr=subprocess.PIPE)
        self.assertIn(b"not writing binary data to a terminal", done.stderr)
        slow = self.write("slow.asm", ENDLESS.replace("lt r0.y, r0.x, l(0.0)",
                                                      "lt r0.y, l(20000.0), r0.x"))
        with subprocess.Popen([WEFT, "run", slow, "--size", "8192x4096", "--format", "R8_UNORM",
                               "--threads", "1"],
                              cwd=self.folder, stdout=subprocess.DEVNULL, stderr=theirs) as run:
            os.close(theirs)
            shown = os.read(ours, 100)
            run.terminate()
        self.assertRegex(shown, rb"^\rdrawing \[[= ]+\] +\d+%")
