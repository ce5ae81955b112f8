"""A kernel is optimised once, as a whole, and each of its parts is translated once.

Numba would optimise each part and make machine code of it, do so again within each caller, and do all that anew for
each constant that the part is called with.
"""

from typing import Any

from llvmlite import binding
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class Part(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        plain = [types.int64 if kind == types.uint32 else types.unliteral(kind) for kind in arguments]
        return super().get_call_template(plain, keywords)


class Pipeline(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        kind = _PartCode if self.state.flags.no_cpython_wrapper else _KernelCode
        self.state.library = kind(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _Code(JITCodeLibrary):  # type: ignore[misc]
    _final_module: Any
    _linking_libraries: list[Any]

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _exported(self) -> list[Any]:
        defined = (function for function in self._final_module.functions if not function.is_declaration)
        return [function for function in defined if function.linkage == binding.Linkage.external]


class _PartCode(_Code):
    def finalize(self) -> None:
        """Keep the code for the kernels. Only the variable that Numba is about to write to gets an address."""
        for function in self._exported():
            function.linkage = "linkonce_odr"
        self._shared_module = self._final_module
        variables = [str(variable) for variable in self._final_module.global_variables if "NumbaEnv" in variable.name]
        self._final_module = binding.parse_assembly("\n".join([str(self.create_ir_module(self.name)), *variables]))
        self._finalize_final_module()


class _KernelCode(_Code):
    def finalize(self) -> None:
        for function in self._exported():  # its records are written by its caller, and must not change while it runs
            function.add_function_attribute("noinline")
        callees_first: dict[Any, None] = {}

        def add_those_called_by(code: Any) -> None:
            for callee in code._linking_libraries if isinstance(code, _Code) else ():
                if callee not in callees_first:
                    add_those_called_by(callee)
                    callees_first[callee] = None

        add_those_called_by(self)
        self._linking_libraries = list(reversed(callees_first))  # the linker takes only what is already called for
        super().finalize()

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager(opt=2)
        passes.run(self._final_module, builder)
