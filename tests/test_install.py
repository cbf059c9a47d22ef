"""The package works when it is installed, and not only in a checkout."""

import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.mark.skipif(not (HERE.parent / ".git").exists(), reason="needs a git checkout")
def test_a_wheel_and_a_git_install_run_the_demo_from_a_read_only_folder():
    command = [sys.executable, HERE / "check_install.py", "--borrow"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
