"""The tests run against the real program, built from this clone, with a state folder of their own."""

import os
import subprocess
import tempfile
from pathlib import Path

import pytest

import cayleyd

CLONE = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session", autouse=True)
def daemon():
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        subprocess.run(["go", "build", "-o", folder, "./cmd/cayleyctl"], cwd=CLONE, check=True)
        for name in [name for name in os.environ if name.startswith("CAYLEYD_")]:
            patch.delenv(name)
        patch.setattr(cayleyd._program, "_carried", lambda: None)  # an editable install's may be out of date
        patch.setenv("PATH", folder, prepend=os.pathsep)
        patch.setenv("PYTHONPATH", str(CLONE / "python"))
        patch.setenv("XDG_CONFIG_HOME", folder)
        patch.setenv("CAYLEYD_STATE_DIR", folder + "/state")
        yield
        cayleyd.stop()
