"""A Numba compiler in which an index is never negative, and inner functions are optimised once.

Numba tests every signed index for Python's a[-1], which costs a quarter of a sweep. Kernels never
count from the end, so this makes each index unsigned, in place of a cast at every access.
"""

from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.untyped_passes import GenericRewrites
from numba.extending import intrinsic


@intrinsic
def _unsigned(typing_context: Any, index: Any) -> Any:
    kind = types.uintp if isinstance(index, types.Integer) else index

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.cast(builder, arguments[0], signature.args[0], kind)

    return kind(index), generate


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(FunctionPass):
    _name = "sbm_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            statements, block.body = block.body, []
            for statement in statements:
                access = statement.value if isinstance(statement, ir.Assign) else statement
                if isinstance(access, ir.SetItem) or getattr(access, "op", None) == "getitem":
                    access.index = _append_cast(block, access.index)
                block.append(statement)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return True


def _append_cast(block: Any, index: Any) -> Any:
    place = index.loc
    function, result = (block.scope.redefine("$unsigned", place) for _ in range(2))
    block.append(ir.Assign(ir.Global("_unsigned", _unsigned, place), function, place))
    block.append(ir.Assign(ir.Expr.call(function, [index], (), place), result, place))
    return result


@register_pass(mutates_CFG=False, analysis_only=True)
class _OptimiseInCallers(FunctionPass):
    """Numba optimises a function by itself, and again in each caller. The kernels' turn will do."""

    _name = "sbm_optimise_in_callers"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        if state.flags.no_cpython_wrapper and state.library is None:
            state.library = state.targetctx.codegen().create_library(state.func_id.func_qualname)
            state.library.enable_object_caching()
            state.library._optimize_final_module = lambda: None  # harmless if Numba renames it
        return False


class UnsignedCompiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_UnsignedIndices, GenericRewrites)  # which sets constants apart
        passes.add_pass_after(_OptimiseInCallers, _UnsignedIndices)
        passes.finalize()
        return [passes]
