"""A heap of merges, with the best on top. Its last record is scratch."""

from sbm_core.kernels.runtime.jit import kernel, outline
from sbm_core.kernels.runtime.machine import prefetch
from sbm_core.kernels.runtime.structs import Int32, Struct


class Merge(Struct):
    delta: float
    source: Int32
    target: Int32
    deferred: Int32


@outline
def sift_down(heap: list[Merge], size: int, place: int, moving: int) -> None:
    """Put a merge at a place, and let it sink. The one that was there takes its old place."""
    spare = len(heap) - 1
    heap[spare] = heap[moving]
    heap[moving] = heap[place]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        prefetch(heap, min(4 * child + 3, spare))
        prefetch(heap, min(4 * child + 7, spare))
        if child + 1 < size:
            child += heap[child + 1].delta < heap[child].delta
        if heap[spare].delta <= heap[child].delta:
            break
        heap[place], place = heap[child], child
    heap[place] = heap[spare]


@kernel
def heapify(heap: list[Merge]) -> None:
    for place in range(len(heap) // 2 - 1, -1, -1):
        sift_down(heap, len(heap) - 1, place, place)
