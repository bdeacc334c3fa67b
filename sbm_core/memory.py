"""Refuse at once the work for which the process cannot have the memory."""

import math
import os
import re
import sys
from contextlib import suppress
from itertools import product
from pathlib import Path

from sbm_core.errors import InputError

FIT_BYTES = 140_000_000
FIT_BYTES_EACH = 160  # for each node and each edge
_SMALL = 200_000_000  # estimates are too rough to refuse less
_PROC, _CGROUPS = Path("/proc"), Path("/sys/fs/cgroup")
# Version 2 limits memory and swap apart; version 1 limits memory, and the two together.
_LIMIT_FILES = (
    *("memory.max", "memory.swap.max"),
    *("memory.limit_in_bytes", "memory.memsw.limit_in_bytes"),
)


def check_memory(nodes: int, edges: int) -> None:
    """Refuse a network that is too large to fit."""
    need = FIT_BYTES + FIT_BYTES_EACH * (nodes + edges)
    require(need, f"a fit with N = {nodes:,} and E = {edges:,}")


def require(need: float, work: str) -> None:
    if need > _SMALL and need > (limit := memory_limit()):
        raise InputError(
            f"{work} needs about {need / 1e9:,.2f} GB of memory, "
            f"but this process can have {limit / 1e9:,.2f} GB"
        )


def memory_limit() -> float:
    """The most bytes that the process can hold, with what it holds now. Infinite if unknown."""
    own, machine = _sizes(_PROC / "self/status"), _sizes(_PROC / "meminfo")
    held, swap = own.get("VmRSS", 0), machine.get("SwapFree", 0)
    limits = [_group_limit(swap)]
    if "MemAvailable" in machine:
        limits.append(machine["MemAvailable"] + swap + held)
    if sys.platform != "win32":
        import resource

        for kind, used in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            if (addresses := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                limits.append(min(max(0, addresses - own.get(used, 0)) + held, addresses))
        if not machine:
            limits.append(2 * os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))  # it swaps
    return min(limits)


def _text(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(errors="replace")
    return ""


def _sizes(path: Path) -> dict[str, int]:
    return {key: 1024 * int(size) for key, size in re.findall(r"(\w+):\s+(\d+) kB", _text(path))}


def _group_limit(swap: float) -> float:
    """That of the process's control group and its parents, as containers and SLURM set it."""
    limits = dict.fromkeys(_LIMIT_FILES, math.inf)
    for controllers, group in re.findall(r"(?m)^\d+:([^:]*):/(.*)", _text(_PROC / "self/cgroup")):
        if controllers and "memory" not in controllers.split(","):
            continue
        mounts = {controllers, controllers and "memory"}
        for mount, folder, name in product(mounts, (Path(group), *Path(group).parents), limits):
            if (limit := _text(_CGROUPS / mount / folder / name).strip()).isdecimal():
                limits[name] = min(limits[name], int(limit))
    memory, own_swap, old_memory, old_total = limits.values()
    return min(min(memory, old_memory) + min(swap, own_swap), old_total)
