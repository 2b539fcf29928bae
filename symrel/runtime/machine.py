"""What the machine allows this process: the memory that it holds and may take, and its cores.

On Linux the answers come from /proc and the control groups. psutil serves elsewhere, and is loaded
only there, since importing it takes longer than a small call.
"""

import functools
import math
import mmap
import os
import sys
from collections.abc import Iterator

DEFAULT_SHARE = 0.75

_MEMBERSHIP, _MOUNT = "/proc/self/cgroup", "/sys/fs/cgroup"

# Fields of /proc/self/statm, which counts pages.
_VIRTUAL, _RESIDENT, _DATA = 0, 1, 5

# For each version of control groups: the limit, the use, and the two lists of cached files. The kernel
# reclaims both lists before it lets a group run out. Shared memory is on neither.
_MEMORY_FILES = {
    1: ("memory.limit_in_bytes", "memory.usage_in_bytes", ("total_inactive_file", "total_active_file")),
    2: ("memory.max", "memory.current", ("inactive_file", "active_file")),
}
# The files that together hold the CPU time allowed in a period, and that period.
_QUOTA_FILES = {1: ("cpu.cfs_quota_us", "cpu.cfs_period_us"), 2: ("cpu.max",)}


def resident() -> int:
    """The bytes of memory that the process holds now."""
    if pages := _text("/proc/self/statm").split():
        return int(pages[_RESIDENT]) * mmap.PAGESIZE
    import psutil

    return int(psutil.Process().memory_info().rss)


def default_memory_limit() -> float:
    """How far a call may grow the process unless its caller says otherwise.

    It is `DEFAULT_SHARE` of the least room left by the machine, the container and `ulimit`.
    """
    return DEFAULT_SHARE * max(0, min(_machine_room(), *_container_rooms(), *_ulimit_rooms(), sys.maxsize))


def cores() -> int:
    """How many threads can run at once: the cores that the process may use, within its container's quota."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(allowed, _container_cores()))


@functools.cache
def _container_cores(membership: str = _MEMBERSHIP, mount: str = _MOUNT) -> float:
    """The tightest CPU quota, in cores. It is read once, since that takes as long as a small call."""
    least = math.inf
    for version, folder in _control_groups("cpu", membership, mount):
        match " ".join(_text(f"{folder}/{name}") for name in _QUOTA_FILES[version]).split():
            case [quota, period] if quota.isdigit():  # without a quota it is "max" or -1
                least = min(least, int(quota) / int(period))
    return least


def _machine_room() -> int:
    if kilobytes := _entry("/proc/meminfo", "MemAvailable:"):
        return kilobytes * 1024
    import psutil

    return int(psutil.virtual_memory().available)


def _container_rooms(membership: str = _MEMBERSHIP, mount: str = _MOUNT) -> Iterator[int]:
    for version, folder in _control_groups("memory", membership, mount):
        limit, used, reclaimable = _MEMORY_FILES[version]
        ceiling = _text(f"{folder}/{limit}").strip()
        if ceiling.isdigit():
            cached = sum(_entry(f"{folder}/memory.stat", name) for name in reclaimable)
            yield int(ceiling) - int(_text(f"{folder}/{used}") or 0) + cached


def _control_groups(controller: str, membership: str, mount: str) -> Iterator[tuple[int, str]]:
    """The version and the folder of the process's control group, and of each group above it.

    A container may see its own group at the mount's root, under a longer name: going up finds that too.
    """
    for line in _text(membership).splitlines():
        _, controllers, group = line.split(":", 2)
        if controller in controllers.split(","):
            version, root = 1, f"{mount}/{controller}"
        elif not controllers:
            version, root = 2, mount
        else:
            continue
        names = [name for name in group.split("/") if name]
        for depth in range(len(names) + 1):
            yield version, os.path.join(root, *names[:depth])


def _ulimit_rooms() -> Iterator[int]:
    """The room under `ulimit -v` and `ulimit -d`. Only Linux enforces them."""
    if sys.platform == "linux" and (pages := _text("/proc/self/statm").split()):
        import resource

        for kind, field in ((resource.RLIMIT_AS, _VIRTUAL), (resource.RLIMIT_DATA, _DATA)):
            ceiling, _ = resource.getrlimit(kind)
            if ceiling != resource.RLIM_INFINITY:
                yield ceiling - int(pages[field]) * mmap.PAGESIZE


def _entry(path: str, name: str) -> int:
    """The number after a name in a file of names and numbers; 0 if it is not there."""
    words = _text(path).split()
    return int(words[words.index(name) + 1]) if name in words else 0


def _text(path: str) -> str:
    """A small file of the system's; empty where there is none."""
    try:
        with open(path, "rb", buffering=0) as file:
            return file.read(1 << 14).decode(errors="replace")
    except OSError:
        return ""
