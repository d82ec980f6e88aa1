"""Ask a child solve to stop and report what it has.

On Unix that is SIGTERM. On Windows `terminate` kills at once, and console events need a console that a service or a
cluster worker lacks. So there the parent sets a named event, and a thread of the child turns that into the signal.
"""

import _thread
import os
import signal
import subprocess
import sys
import weakref
from typing import Any

EVENT_VARIABLE = "MIPSOLVE_STOP_EVENT"

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _system = ctypes.WinDLL("kernel32", use_last_error=True)
    _system.CreateEventW.restype = wintypes.HANDLE
    _FOREVER = -1

    def _event(name: str) -> wintypes.HANDLE:
        """Made or opened. It stays set, so a child that is still starting hears the request too."""
        if not (handle := _system.CreateEventW(None, True, False, name)):
            raise ctypes.WinError(ctypes.get_last_error())
        return wintypes.HANDLE(handle)

    class StoppableChild(subprocess.Popen[bytes]):
        """A child that does not hear Ctrl-C itself, and whose `terminate` is a request."""

        def __init__(self, command: list[str], env: dict[str, str], **streams: Any) -> None:
            name = f"mipsolve-stop-{os.urandom(12).hex()}"
            self._stop = _event(name)
            weakref.finalize(self, _system.CloseHandle, self._stop)
            group = subprocess.CREATE_NEW_PROCESS_GROUP
            super().__init__(command, env=env | {EVENT_VARIABLE: name}, creationflags=group, **streams)

        def terminate(self) -> None:
            _system.SetEvent(self._stop)

    def listen() -> None:
        """In the child, once its handlers are set."""

        def relay(name: str) -> None:
            if _system.WaitForSingleObject(_event(name), _FOREVER) == 0:
                _thread.interrupt_main(signal.SIGTERM)

        if name := os.environ.pop(EVENT_VARIABLE, None):
            _thread.start_new_thread(relay, (name,))

else:
    StoppableChild = subprocess.Popen

    def listen() -> None:
        """A signal needs no relay."""
