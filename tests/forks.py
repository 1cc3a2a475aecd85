"""`crankwatch` in a process of its own, forked from one that has done the slow imports once."""

import gc
import multiprocessing
import os
import subprocess
import sys

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload([__name__, "crankwatch.commands.run", "crankwatch.commands.export"])


def _main(arguments, output_file, error_file):
    # A collection would touch, and so copy, every page that is shared with the parent.
    gc.freeze()
    from crankwatch.commands import main

    for file, stream in ((output_file, sys.stdout), (error_file, sys.stderr)):
        os.dup2(os.open(file, os.O_WRONLY | os.O_APPEND | os.O_CREAT), stream.fileno())
    main(arguments, prog_name="crankwatch")


class Fork:
    """As much of `subprocess.Popen` as the tests use."""

    def __init__(self, arguments, output_file, error_file):
        arguments = [str(argument) for argument in arguments]
        self._process = _context.Process(target=_main, args=(arguments, output_file, error_file))
        self._process.start()
        self.pid = self._process.pid
        self.terminate, self.kill = self._process.terminate, self._process.kill

    def send_signal(self, number):
        os.kill(self.pid, number)

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("crankwatch", timeout)
        return self.poll()
