"""Numba turns each function into LLVM's code once. All are then linked and optimised together."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import llvmlite.binding as llvm
from numba import extending, types
from numba.core import cgutils, codegen, compiler, registry

from sbm_core.kernels.runtime.extensions import (
    I64,
    ArrayType,
    FunctionType,
    address,
    numba_type,
    size_of,
)
from sbm_core.kernels.runtime.jit import Function
from sbm_core.kernels.runtime.structs import T

TARGET = registry.cpu_target
ATTRIBUTES = {"kernel": "noinline", "outline": "noinline", "inline": "alwaysinline", "rare": "cold"}


class _Library(codegen.JITCodeLibrary):
    """It only collects. Numba's own would optimise a function again in each of its callers."""

    def __init__(self) -> None:
        super().__init__(TARGET.target_context.codegen(), "kernels")
        self._needed: dict[str, tuple[Function, Any, Any]] = {}

    def add_ir_module(self, module: Any) -> None:
        self._latest = llvm.parse_assembly(str(module))

    def need(self, function: Function, kinds: Any, result: Any) -> str:
        """The symbol that it will have."""
        name = function.name if function.role == "kernel" else f"{function.name}{kinds}"
        self._needed.setdefault(name, (function, kinds, result))
        return name

    def compile_needed(self) -> Any:
        """One module. Each function may need more, as it is compiled."""
        flags: Any = compiler.Flags()
        whole, done = llvm.parse_assembly(""), 0
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.error_model = "numpy"
        while done < len(self._needed):
            name, (function, kinds, result) = list(self._needed.items())[done]
            own: Any = function.source, kinds, result, flags, {}, self
            compiled = compiler.compile_extra(TARGET.typing_context, TARGET.target_context, *own)
            native = self._latest.get_function(compiled.fndesc.llvm_func_name)
            native.name, done = name, done + 1
            native.add_function_attribute(ATTRIBUTES[function.role])
            whole.link_in(self._latest)
        for other in dict.fromkeys(self._linking_libraries):  # Numba's, for what is built in
            whole.link_in(other._get_module_for_linking(), preserve=True)
        return whole


@extending.lower_builtin(FunctionType, types.VarArg(types.Any))
def _call(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    function, kinds, result = signature.args[0].function, signature.args[1:], signature.return_type
    if function.role == "instruction":
        own = zip(function.parameters, kinds, given[1:], strict=True)
        value = function.source(builder, *(_operand(builder, *each) for each in own))
        return context.get_dummy_value() if value is None else value
    name = context.active_code_library.need(function, kinds, result)
    form = context.call_conv.get_function_type(result, kinds)
    found, error = cgutils.alloca_once(builder, form.args[0].pointee), builder.function.args[1]
    words = context.get_arg_packer(kinds).as_arguments(builder, given[1:])
    callee = cgutils.get_or_insert_function(builder.module, form, name)
    status = builder.call(callee, [found, error, *words])
    with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, status)):
        builder.ret(status)
    return context.get_returned_value(builder, result, builder.load(found))


def _operand(builder: Any, hint: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, ArrayType):
        return partial(address, builder, kind, value)
    return I64(size_of(kind)) if hint == type[T] else value


def compile_kernels(kernels: Iterable[Function], machine: Any) -> bytes:
    """An object file that exports these, and holds all that they call."""
    library = _Library()
    exported = {
        library.need(own, tuple(map(numba_type, own.parameters)), numba_type(own.result))
        for own in kernels
    }
    whole = library.compile_needed()
    for symbol in (*whole.functions, *whole.global_variables):
        if not symbol.is_declaration and symbol.name not in exported:
            symbol.linkage = "internal"
    whole.triple, whole.data_layout = machine.triple, str(machine.target_data)
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(whole, passes)
    return machine.emit_object(whole)
