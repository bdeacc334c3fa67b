"""Put the compiled kernels in a wheel, so that its first fit is as quick as any."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = tempfile.TemporaryDirectory()
        if version == "editable":  # its kernels follow the edits, in the user's cache
            return
        sys.path.insert(0, self.root)
        from sbm_core.kernels.runtime import cache

        path = Path(self._folder.name, cache.file_name(cache.processor()))
        path.write_bytes(cache.prepare())
        build_data["force_include"][str(path)] = f"sbm_core/kernels/{path.name}"

    def finalize(self, *_: Any) -> None:
        self._folder.cleanup()
