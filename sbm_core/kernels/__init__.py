"""The compiled inner loops. They allocate nothing: `sbm_core.state` owns their arrays."""


def warm_up() -> None:
    """Compile the kernels, or load them from the cache. Many processes may call this at once."""
    from sbm_core.compilation import ensure_compiled

    ensure_compiled()
