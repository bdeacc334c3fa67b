"""Memory that kernels take as they need it, and give back all at once. It starts as zeros."""

import sys

import numpy as np

from sbm_core.kernels.runtime.jit import inline, kernel, outline
from sbm_core.kernels.runtime.machine import array_at, calloc, free, madvise, size_of
from sbm_core.kernels.runtime.structs import Floats, Ints, Struct, T

LINE, PAGE = 64, 4096  # bytes; everything starts at the head of a cache line
CHUNK = 1 << 14
LARGE = 1 << 22  # from here on, Linux is asked for huge pages, as NumPy does
HUGE_PAGES = 14


class Memory(Struct):
    latest: int  # the address of a chunk, which starts with that of the one before
    unused: int  # an address in one of them,
    end: int  # and its end
    size: int


def _advise(address: int, size: int) -> None:
    if size >= LARGE:
        madvise(address & -PAGE, size, HUGE_PAGES)


def _do_nothing(address: int, size: int) -> None:
    pass


advise = inline(_advise if sys.platform == "linux" else _do_nothing)


@kernel
def open_memory() -> Memory:
    chunk = calloc(CHUNK)
    memory = array_at(Memory, chunk + 8, 1)[0]
    memory.latest, memory.unused, memory.end = chunk, chunk + 2 * LINE & -LINE, chunk + CHUNK
    return memory


@kernel
def close_memory(memory: Memory) -> None:
    chunk = memory.latest
    while chunk:
        before = array_at(np.int64, chunk, 1)[0]
        free(chunk)
        chunk = before


@outline
def take(memory: Memory, size: int) -> int:
    size, address = size + LINE - 1 & -LINE, memory.unused
    if address + size <= memory.end:
        memory.unused += size
        return address
    usual = max(CHUNK, memory.size // 16)
    room = max(size, usual) + 2 * LINE
    chunk = calloc(room)
    advise(chunk, room)
    array_at(np.int64, chunk, 1)[0] = memory.latest
    memory.latest, memory.size, address = chunk, memory.size + room, chunk + 2 * LINE & -LINE
    if size < usual:
        memory.unused, memory.end = address + size, chunk + room
    return address


@inline
def many(memory: Memory, kind: type[T], count: int) -> list[T]:
    return array_at(kind, take(memory, count * size_of(kind)), count)


@inline
def ints(memory: Memory, count: int) -> Ints:
    return many(memory, np.int32, count)  # type: ignore[return-value]


@inline
def floats(memory: Memory, count: int) -> Floats:
    return many(memory, np.float64, count)  # type: ignore[return-value]


@outline
def filled(memory: Memory, count: int, value: int) -> Ints:
    array = ints(memory, count)
    for index in range(count):
        array[index] = value
    return array


@inline
def clone(memory: Memory, struct: T) -> T:
    copies = many(memory, struct, 1)  # type: ignore[arg-type, var-annotated]
    copies[0] = struct
    return copies[0]
