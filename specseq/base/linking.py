"""One run of LLVM for each kernel, in place of one for each function that the kernel calls.

Numba puts each function into a *library* of its own, which it optimises and turns into machine code. A caller links
that library in, and does both again. So a step three calls deep is compiled four times, and only the last result ever
runs. Here a function that Python cannot call gets a library that is only for linking. That covers our steps, and also
Numba's own versions of `np.zeros`, `max` and the like. Numba keeps those for the whole process, so a user's own
compiled functions may link them in later. That works, since linking is all that any caller does with them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from llvmlite import binding, ir
from numba.core.codegen import CPUCodegen, JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.targetconfig import ConfigStack

_PYTHON_WRAPPER = "wrapper"  # Numba's name for the module that unpacks Python's arguments for a kernel
_C_WRAPPER = "cfunc_wrapper"  # and for the module that lets C call a function
_COMPILED_FROM_PYTHON = "_ZN"  # how the names of such functions start, unlike those of Numba's runtime

_never_inlined: set[str] = set()  # the names of functions, which are those of their libraries too


def never_inline(function: Callable[..., Any]) -> None:
    """Have LLVM leave a step as one function, where it would copy it into each caller and optimise every copy."""
    _never_inlined.add(function.__qualname__)


class _NoMachineCode:
    """Stands in for the code generator, which Numba asks to store a pointer in each function's machine code.

    The pointer leads to Python objects, which only a function that Python calls has any use for.
    """

    def set_env(self, name: str, environment: object) -> None:
        pass


class _LinkOnlyLibrary(JITCodeLibrary):
    """The library of a function that only compiled code calls. Its own body is simplified, and nothing more."""

    @property
    def codegen(self) -> _NoMachineCode:
        return _NoMachineCode()

    def add_ir_module(self, module: ir.Module) -> None:
        if module.name == _C_WRAPPER:
            return
        if self.name in _never_inlined:
            for function in _defined_in(module):
                if "alwaysinline" not in function.attributes:  # an inner step of another file may have the same name
                    function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelLibrary(JITCodeLibrary):
    """The library of a kernel. Its wrapper is long, and is nearly all calls into Python, so it is not optimised."""

    def add_ir_module(self, module: ir.Module) -> None:
        if module.name == _PYTHON_WRAPPER:
            for function in _defined_in(module):
                function.attributes.add("noinline")  # LLVM demands it along with the next
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        """Make the steps private to this kernel first. LLVM may then drop their unused arguments and error codes."""
        for function in self._final_module.functions:
            is_linked_in = function.linkage == binding.Linkage.linkonce_odr
            if is_linked_in and function.name.startswith(_COMPILED_FROM_PYTHON):
                function.linkage = binding.Linkage.internal
        super()._optimize_final_module()


def _defined_in(module: ir.Module) -> list[ir.Function]:
    return [function for function in module.functions if not function.is_declaration]


def _new_library(codegen: CPUCodegen, name: str) -> JITCodeLibrary:
    """Return a library for the function that is being compiled."""
    flags = ConfigStack.top_or_none()
    if flags is not None and flags.no_cpython_wrapper:
        return _LinkOnlyLibrary(codegen, name)
    return _KernelLibrary(codegen, name)


@contextmanager
def linking_steps() -> Iterator[None]:
    """Within this, Numba makes machine code only for kernels. Hold the lock of its compiler, and never nest this."""
    cpu_target.target_context.refresh()  # the first time, this makes Numba's runtime, which needs its machine code
    codegen = cpu_target.target_context.codegen()
    codegen.create_library = partial(_new_library, codegen)
    try:
        yield
    finally:
        del codegen.create_library  # which uncovers the method of its class
