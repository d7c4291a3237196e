"""Runs a program, and ends it on any input, or when the input closes because the process that started this has died.

This is run as a script, and imports nothing of the package.
"""

import os
import signal
import subprocess
import sys
import threading


def main(command: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the process that started this
    program = subprocess.Popen(command, stdin=subprocess.DEVNULL)

    def end_with_input() -> None:
        os.read(0, 1)
        program.kill()

    threading.Thread(target=end_with_input, daemon=True).start()
    status = program.wait()
    os._exit(status if status >= 0 else 128 - status)


if __name__ == "__main__":
    main(sys.argv[1:])
