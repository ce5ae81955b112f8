"""A function that is given as an object. No other process may be able to import it, as in a notebook."""

import importlib
import inspect
import sys
from contextlib import ExitStack
from functools import cache
from types import ModuleType
from typing import Any

import cloudpickle

from frp.problem.errors import InputError
from frp.running.lookup.in_memory import is_the_users


def pickled(function: Any, *more: Any) -> bytes:
    """Of the function and anything more. The code of its own module goes along, as it is in memory."""
    module = home_of(function)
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


def unpickled(data: bytes) -> tuple[Any, ...]:
    """The function's globals then stand for its module, where `multiprocessing` and a run's fork look things up."""
    function, *more = cloudpickle.loads(data)
    inner = getattr(function, "func", function)
    variables = getattr(inner, "__globals__", None) or getattr(type(inner).__call__, "__globals__", {})
    name = variables.get("__name__")
    if name and getattr(sys.modules.get(name), "__dict__", None) is not variables:
        sys.modules[name] = _stand_in(name, variables)
        sys.modules["__mp_main__"] = sys.modules["__main__"]  # the script's name in a spawned worker
    return function, *more


def home_of(function: Any) -> ModuleType | None:
    module = inspect.getmodule(getattr(function, "func", function))
    return module if is_the_users(module) else None


def _stand_in(name: str, variables: dict[str, Any]) -> Any:
    """It has only what the function uses. For anything else the module is imported, unless it is the script."""
    imported = sys.modules.get(name)

    @cache
    def whole() -> ModuleType:
        sys.modules.pop(name, None)
        try:
            return importlib.import_module(name)
        finally:
            sys.modules[name] = stand_in

    class StandIn:
        __spec__ = None

        def __getattr__(self, key: str) -> Any:
            if key.startswith("__") and not imported:
                raise AttributeError(key)
            return getattr(imported or whole(), key)

    stand_in: Any = StandIn()
    stand_in.__dict__ = variables
    return stand_in
