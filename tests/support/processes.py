"""Start the command, and stop it as a user would, on any system."""

import os
import signal
import sys

import pytest

from mipsolve.cli.stop_requests import StoppableChild

COMMAND = [sys.executable, "-m", "mipsolve"]
needs_full_device = pytest.mark.skipif(sys.platform != "linux", reason="needs a full device")
needs_named_pipes = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")


def start(*arguments, **settings):
    """The running command. Its `terminate` is a request to stop, on Windows too. The settings are Popen's."""
    return StoppableChild([*COMMAND, *map(str, arguments)], env=dict(os.environ), **settings)


def press_ctrl_c(process):
    """On Windows that would reach every process of the console, so the request to stop stands in for it."""
    if os.name == "nt":
        process.terminate()
    else:
        process.send_signal(signal.SIGINT)
