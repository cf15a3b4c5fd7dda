"""Fixtures: a scratch folder, the program, and a real HLSL compiler if there is one."""

import os
import subprocess
import tempfile

import pytest
from hypothesis import HealthCheck, configuration, settings
from support import COMPILERS, WEFT

configuration.set_hypothesis_home_dir(
    os.path.join(tempfile.gettempdir(), f"weft-hypothesis-{os.getuid()}")
)
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    def run(*arguments, status=0):
        done = subprocess.run([WEFT, *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done.stdout

    return run


@pytest.fixture(params=COMPILERS or [None], ids=lambda path: os.path.basename(path or "none"))
def compiler(request, monkeypatch):
    if request.param is None:
        pytest.skip("WEFT_TEST_COMPILERS names no HLSL compiler")
    monkeypatch.setenv("WEFT_HLSL_COMPILER", request.param)
