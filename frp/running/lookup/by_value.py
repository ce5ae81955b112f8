"""A function that no other process can import, as in a notebook: its pickle, and what its results depend on."""

import dis
import hashlib
import inspect
import pickle
import secrets
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import cloudpickle

from frp.problem.errors import InputError

OF_CODE = ("code", "consts", "names", "varnames", "freevars", "argcount", "kwonlyargcount", "flags", "exceptiontable")
"""Not its file or its line, which change with every cell that is run."""
OF_NO_EFFECT = ("__dict__", "__weakref__", "__doc__", "__firstlineno__", "_abc_impl", "__slotnames__")


def pickled(function: Any, *more: Any) -> bytes:
    """Of the function and anything more. The code of its own module goes along, as it is in memory."""
    module = _home(function)
    with ExitStack() as stack:
        if module and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps((function, *more)))
        except Exception as error:
            raise InputError(
                f'the solver cannot be sent to a child process ({error}). Name it as "file.py:function".'
            ) from None


def unpickled(data: bytes) -> Callable[..., Any]:
    """Its globals become a module, where a run's fork looks for the Numba functions that it has compiled."""
    function: Callable[..., Any] = cloudpickle.loads(data)[0]
    module = sys.modules["_frp_by_value"] = ModuleType("_frp_by_value")
    vars(module).update(getattr(getattr(function, "func", function), "__globals__", {}))
    return function


def _home(function: Any) -> ModuleType | None:
    module = inspect.getmodule(getattr(function, "func", function))
    return module if module and _is_the_users(module.__name__) else None


def _is_the_users(module: str) -> bool:
    """Not ours, the standard library's or an installed package's."""
    top = module.partition(".")[0]
    if top == "__main__":
        return True
    if top in ("frp", "milp", *sys.stdlib_module_names):
        return False
    place = getattr(sys.modules.get(module), "__file__", None)
    if not place:
        with suppress(ImportError, ValueError):
            place = spec.origin if (spec := find_spec(top)) else None
    return not {"site-packages", "dist-packages"} & set(Path(place or "").parts)


class Fingerprint:
    """It changes with a function's code, and with all that it uses. Unlike a pickle, it is the same in any process."""

    def __init__(self, function: Any) -> None:
        self.modules: set[str] = set()
        """The user's other modules that it needs. A child imports them from their files."""
        self._home, self._seen = getattr(_home(function), "__name__", "__main__"), dict[int, tuple[int, Any]]()
        try:
            self.digest = self._of(function)
        except RecursionError:  # then its stored runs are never used again
            self.digest = secrets.token_bytes(32)

    def _of(self, value: Any) -> bytes:
        if type(value) in (int, float, complex, bool, str, bytes, type(None)):
            return hashlib.sha256(pickle.dumps(value)).digest()
        if id(value) in self._seen:
            return b"again %d" % self._seen[id(value)][0]
        if not isinstance(value, tuple | frozenset):
            self._seen[id(value)] = len(self._seen), value  # held, so that its id is not used again
        parts = list(map(self._of, self._parts(value)))
        ordered = sorted(parts) if type(value) in (set, frozenset) else parts
        return hashlib.sha256(b"".join([type(value).__name__.encode(), *ordered])).digest()

    def _parts(self, value: Any) -> Iterator[Any]:
        if type(value) in (list, tuple, set, frozenset):
            yield from value
        elif type(value) is dict:
            yield from value.items()
        elif isinstance(value, CodeType):
            yield from (getattr(value, f"co_{name}") for name in OF_CODE)
        elif isinstance(value, ModuleType):
            yield self._imported(value.__name__)
            yield from self._named(vars(value)) if value.__name__ == self._home else ()
        elif isinstance(value, FunctionType | type) and not self._is_sent(value):
            yield self._imported(value.__module__), value.__qualname__
        elif isinstance(value, FunctionType):
            yield from self._of_a_function(value)
        elif isinstance(value, type):
            yield from (value.__name__, value.__bases__, *self._named(vars(value)))
        elif isinstance(value, partial):
            yield from (value.func, value.args, value.keywords)
        elif isinstance(value, MethodType):
            yield from (value.__func__, value.__self__)
        elif isinstance(value, property):
            yield from (value.fget, value.fset)
        elif hasattr(type(value), "get_call_template"):  # a Numba function, whose pickle has a random id
            yield from (value.py_func, value.targetoptions)
        elif hasattr(value, "__wrapped__"):
            yield from (type(value), value.__wrapped__, getattr(value, "__dict__", None))
        else:
            yield from self._of_an_object(value)

    def _is_sent(self, value: Any) -> bool:
        module = str(value.__module__)
        return module in (self._home, "__main__") or module not in sys.modules or "<" in value.__qualname__

    def _imported(self, module: str) -> str:
        if module not in (self._home, "__main__") and _is_the_users(module):
            self.modules.add(module)
        return module

    def _named(self, names: Any) -> list[tuple[str, Any]]:
        return [(name, value) for name, value in names.items() if name not in (*OF_NO_EFFECT, "__builtins__")]

    def _of_a_function(self, function: FunctionType) -> Iterator[Any]:
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__, vars(function))
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # it is still empty
                yield cell.cell_contents
        codes = [function.__code__]
        for code in codes:
            codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
            for step in dis.get_instructions(code):
                if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in function.__globals__:
                    yield function.__globals__[step.argval]
                elif step.opname == "IMPORT_NAME":
                    self._imported(step.argval)

    def _of_an_object(self, value: Any) -> Iterator[Any]:
        """As pickle would take it apart."""
        try:
            reduced = value.__reduce_ex__(4)
        except Exception:
            yield pickled(value)
        else:
            yield from (
                [reduced] if isinstance(reduced, str) else (list(p) if isinstance(p, Iterator) else p for p in reduced)
            )
