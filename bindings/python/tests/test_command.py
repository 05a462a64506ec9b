"""The `meno` command that the package installs."""

import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import meno

MENO = Path(sysconfig.get_path("scripts"), "meno")


def run(*arguments):
    return subprocess.run([MENO, *arguments], capture_output=True, text=True)


def test_the_command_has_the_version_of_the_package():
    assert run("--version").stdout.split() == ["meno", meno.__version__]


def test_the_exit_status_is_passed_on():
    assert [run("run", "-e", text).returncode for text in ("p(a)", "p(")] == [0, 1]
    assert run("--no-such-option").returncode == 2


@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends no signal to one process")
def test_ctrl_c_ends_a_run_with_no_traceback():
    numbers = " ".join(f"n(all, {i})." for i in range(2000))
    loops = ", ".join(f"n(all, ?{name})" for name in "abcd")
    text = f'{numbers} slow(?x) <- {loops}, ?a + ?b + ?c + ?d < 0. say "go". ask slow(a).'
    pipe = subprocess.PIPE
    with subprocess.Popen([MENO, "run", "-e", text], stdout=pipe, stderr=pipe) as process:
        assert process.stdout.readline() == b"go\n"
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode in (-signal.SIGINT, 128 + signal.SIGINT)
