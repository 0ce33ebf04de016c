"""Sets of small numbers as rows of 64-bit words, and *blocks* of words held in a vector register.

A row is a whole number of blocks, and blocks are numbered on through all the rows of an array.
Apart from `empty_sets` and `width_for`, the functions exist only inside compiled code.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from dsbp_gui.decoding.batch.compiler import inlined
from dsbp_gui.decoding.batch.vectors import (
    FEW_REGISTERS,
    VectorType,
    address,
    aligned_zeros,
    define_operator,
    instruction,
    repeated,
)

Words = NDArray[np.uint64]
Block = Any
ONE = np.uint64(1)
BLOCK_WORDS = 4 if FEW_REGISTERS else 8
BLOCK_BITS = 64 * BLOCK_WORDS

_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, BLOCK_WORDS)
_BLOCK = VectorType("Block", types.uint64, BLOCK_WORDS)
_WORDS = types.uint64[:, ::1]


def width_for(members: int) -> int:
    """How many words a row needs for this many possible members."""
    return BLOCK_WORDS * -(-members // BLOCK_BITS)


def empty_sets(rows: int, members: int) -> Words:
    return aligned_zeros(rows, width_for(members), np.uint64)


def _call(builder: Any, name: str, result: Any, vector: Any) -> Any:
    kind, full_name = ir.FunctionType(result, [_VECTOR]), f"llvm.{name}.v{BLOCK_WORDS}i64"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [vector])


def _population(builder: Any, block: Any) -> Any:
    return _call(builder, "vector.reduce.add", _WORD, _call(builder, "ctpop", _VECTOR, block))


def _occupied(builder: Any, block: Any) -> Any:
    flags = builder.icmp_unsigned("!=", block, _VECTOR(None))
    return builder.zext(builder.bitcast(flags, ir.IntType(BLOCK_WORDS)), _WORD)


def _only(builder: Any, member: Any) -> Any:
    word = repeated(builder, _VECTOR, builder.ashr(member, _WORD(6)))
    its_bit = repeated(builder, _VECTOR, builder.shl(_WORD(1), builder.and_(member, _WORD(63))))
    is_its_word = builder.icmp_signed("==", word, _VECTOR(list(range(BLOCK_WORDS))))
    return builder.select(is_its_word, its_bit, _VECTOR(None))


define_operator(operator.xor, _BLOCK, _BLOCK, lambda b, x, y: b.xor(x, y))
define_operator(operator.and_, _BLOCK, _BLOCK, lambda b, x, y: b.and_(x, y))
load_block = instruction(
    _BLOCK(_WORDS, types.intp), lambda b, a, i: b.load(address(b, _VECTOR, a, i), align=8)
)
store_block = instruction(
    types.void(_WORDS, types.intp, _BLOCK),
    lambda b, a, i, x: b.store(x, address(b, _VECTOR, a, i), align=8),
)
# How many members a block has.
population = instruction(types.int64(_BLOCK), _population)
# A word with a bit for each word of a block that is not zero.
occupied = instruction(types.uint64(_BLOCK), _occupied)
# The block with just this member, which is empty if the member is out of its range.
only = instruction(_BLOCK(types.int64), _only)
# The least member of a word that is not zero.
lowest = instruction(types.int64(types.uint64), lambda b, word: b.cttz(word, ir.IntType(1)(1)))


@inlined
def bit(member: int) -> np.uint64:
    """A member's bit within its word, which is `member >> 6`."""
    return ONE << np.uint64(member & 63)


@inlined
def blocks_in(sets: Words) -> int:
    """How many blocks make a row."""
    return int(np.uint64(sets.shape[1]) // np.uint64(BLOCK_WORDS))
