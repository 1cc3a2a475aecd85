"""What Windows has in place of a signal at a parent's death: a job that ends when it is closed."""

import ctypes
import logging
from ctypes import c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from functools import cache
from typing import Any

log = logging.getLogger(__name__)

_EXTENDED_LIMIT_INFORMATION = 9
_KILL_ON_JOB_CLOSE = 0x2000
_PROCESS_SET_QUOTA_AND_TERMINATE = 0x0101


class _BasicLimits(ctypes.Structure):
    _fields_ = (
        ("times", c_int64 * 2),
        ("flags", c_uint32),
        ("working_sets", c_size_t * 2),
        ("active_processes", c_uint32),
        ("affinity", c_size_t),
        ("classes", c_uint32 * 2),
    )


class _Limits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION"""

    _fields_ = (("basic", _BasicLimits), ("io", c_uint64 * 6), ("memory", c_size_t * 4))


def end_with_this_process(pid: int) -> None:
    kernel, job = _job()
    process = c_void_p(kernel.OpenProcess(_PROCESS_SET_QUOTA_AND_TERMINATE, False, pid))
    if not kernel.AssignProcessToJobObject(job, process):
        log.warning("If crankwatch is killed, end nats-server.exe before you start it again.")
    kernel.CloseHandle(process)


@cache
def _job() -> tuple[Any, c_void_p]:
    """Never closed by us. Windows closes it when this process ends, however that happens."""
    kernel = getattr(ctypes, "WinDLL")("kernel32")  # noqa: B009  Typed for Windows only.
    kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = c_void_p
    job = c_void_p(kernel.CreateJobObjectW(None, None))
    limits = _Limits(_BasicLimits(flags=_KILL_ON_JOB_CLOSE))
    kernel.SetInformationJobObject(
        job, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
    )
    return kernel, job
