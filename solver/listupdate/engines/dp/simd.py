"""The operations of `rows` as LLVM's vector instructions. Importing this tells Numba of them."""

# mypy: disable-error-code="no-untyped-def, no-untyped-call, untyped-decorator, misc"

from __future__ import annotations

from functools import partial

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from listupdate.engines.dp import rows
from listupdate.engines.dp.layout import LANES, SHUFFLES


class _Row(types.Type):
    """A row held in vector registers. LLVM splits it to suit the processor."""

    def __init__(self, dtype):
        self.dtype = dtype
        super().__init__(f"Row({dtype})")


@register_model(_Row)
class _RowModel(models.PrimitiveModel):
    def __init__(self, manager, row):
        super().__init__(manager, row, ir.VectorType(ir.IntType(row.dtype.bitwidth), LANES))


def _compiles(operation, result):
    """Register the code for an operation. `result` gives its type from those of its arguments."""
    type_callable(operation)(lambda context: result)
    return lower_builtin(operation, types.VarArg(types.Any))


def _address(context, builder, table, arguments):
    data = context.make_array(table)(context, builder, arguments[0]).data
    row = context.get_value_type(_Row(table.dtype))
    return builder.gep(builder.bitcast(data, row.as_pointer()), [arguments[1]])


def _rearranged(builder, row, lanes):
    indices = ir.Constant(ir.VectorType(ir.IntType(32), LANES), lanes)
    return builder.shuffle_vector(row, row, indices)


@_compiles(rows.load, lambda table, index: _Row(table.dtype))
def _load(context, builder, signature, arguments):
    return builder.load(_address(context, builder, signature.args[0], arguments), align=1)


@_compiles(rows.store, lambda table, index, row: types.void)
def _store(context, builder, signature, arguments):
    builder.store(arguments[2], _address(context, builder, signature.args[0], arguments), align=1)
    return context.get_dummy_value()


@_compiles(rows.filled, lambda value: _Row(value))
def _filled(context, builder, signature, arguments):
    empty = ir.Constant(context.get_value_type(signature.return_type), None)
    first = builder.insert_element(empty, arguments[0], ir.IntType(32)(0))
    return _rearranged(builder, first, [0] * LANES)


@_compiles(rows.shuffled, lambda row, which: row)
def _shuffled(context, builder, signature, arguments):
    row, which = arguments
    result = cgutils.alloca_once_value(builder, row)
    for index, lanes in enumerate(SHUFFLES):
        with builder.if_then(builder.icmp_signed("==", which, which.type(index))):
            builder.store(_rearranged(builder, row, lanes), result)
    return builder.load(result)


def _call_llvm(name, context, builder, signature, arguments):
    result = context.get_value_type(signature.return_type)
    shape = ir.FunctionType(result, [row.type for row in arguments])
    name = f"llvm.{name}.v{LANES}{arguments[0].type.element}"
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), arguments)


_compiles(rows.least, lambda row: row.dtype)(partial(_call_llvm, "vector.reduce.umin"))
_compiles(rows.minimum, lambda one, other: one)(partial(_call_llvm, "umin"))
_compiles(rows.maximum, lambda one, other: one)(partial(_call_llvm, "umax"))
_compiles(rows.add, lambda one, other: one)(partial(_call_llvm, "uadd.sat"))
_compiles(rows.subtract, lambda one, other: one)(partial(_call_llvm, "usub.sat"))
