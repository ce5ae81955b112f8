"""A named tuple that a kernel takes by its address.

Numba would pass each of its arrays as seven numbers, so that a function of the tree had hundreds of arguments.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

ITEMS, ITEM_SIZE, DATA, SHAPE, STRIDES = range(2, 7)
"""The places of these in Numba's arrays. The two before them are for reference counting."""


class Record(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.fields = fields
        super().__init__(f"{name}({', '.join(f'{field}: {kind}' for field, kind in fields.items())})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.name.partition("(")[0], ()

    def layout(self, context: Any) -> Any:
        return ir.LiteralStructType([context.get_value_type(kind) for kind in self.fields.values()])


def pass_by_address(kind: Any) -> None:
    """If it is a class of named tuples; and likewise those of its fields."""

    def type_of(record: Any, context: Any) -> Record:
        fields = {name: extending.typeof_impl(value, context) for name, value in record._asdict().items()}
        return Record(kind.__name__, fields)

    if hasattr(kind, "_fields"):
        extending.typeof_impl.register(kind, type_of)
    for inner in kind.__annotations__.values() if hasattr(kind, "_fields") else getattr(kind, "__args__", ()):
        pass_by_address(inner)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Record

    def generic_resolve(self, record: Record, name: str) -> Any:
        return record.fields.get(name)


def _unbox(record: Record, given: Any, call: Any) -> Any:
    """Onto the stack, for as long as the kernel runs."""
    builder, failed = call.builder, cgutils.false_bit
    place = cgutils.alloca_once(builder, record.layout(call.context))
    for k, kind in enumerate(record.fields.values()):
        value, field = call.pyapi.tuple_getitem(given, k), cgutils.gep_inbounds(builder, place, 0, k)
        if isinstance(kind, types.Array):
            status = call.pyapi.numba_array_adaptor(value, builder.bitcast(field, call.pyapi.voidptr))
            failed = builder.or_(failed, cgutils.is_not_null(builder, status))
        else:
            native = call.unbox(kind, value)
            builder.store(native.value, field)
            failed = builder.or_(failed, native.is_error)
    return extending.NativeValue(builder.bitcast(place, call.pyapi.voidptr), is_error=failed)


def _field(context: Any, builder: Any, record: Record, address: Any, name: str) -> Any:
    """A tuple never changes. LLVM is told so, and keeps in a register what a loop needs."""
    kind, place = record.fields[name], builder.bitcast(address, record.layout(context).as_pointer())

    def load(*path: int) -> Any:
        number = builder.load(cgutils.gep_inbounds(builder, place, 0, list(record.fields).index(name), *path))
        number.set_metadata("invariant.load", builder.module.add_metadata([]))
        return number

    if not isinstance(kind, types.Array):
        return load()
    item_size = context.get_constant(types.intp, kind.dtype.bitwidth // 8 if kind.dtype != types.boolean else 1)
    array = builder.insert_value(context.get_value_type(kind)(None), item_size, ITEM_SIZE)
    for path in [ITEMS], [DATA], *([part, axis] for part in (SHAPE, STRIDES) for axis in range(kind.ndim)):
        array = builder.insert_value(array, load(*path), path)
    return array


extending.register_model(Record)(extending.models.OpaqueModel)
extending.infer_getattr(_Fields)
extending.unbox(Record)(_unbox)
extending.lower_getattr_generic(Record)(_field)
