"""One iteration of each schedule on every lane.

The signs of `fresh` mark the lanes that have just started. `form` is `tables.form` as a
constant, so that each form of the arithmetic gets loops of its own.
"""

import numpy as np

from dsbp_gui.decoding.batch.arithmetic import (
    LEAST_DOUBT,
    LINEAR,
    MIN_SUM,
    Edge,
    answer,
    binary_doubt,
    doubt,
    empty_pair,
    extend,
    join,
    linear_change,
    linear_doubt,
    log_ratio,
    pair_of,
)
from dsbp_gui.decoding.batch.compiler import inlined
from dsbp_gui.decoding.batch.lanes import (
    Lanes,
    Rows,
    as_signs,
    by_sign,
    greater,
    load,
    multiply_add,
    sign_bit,
    splat,
    store,
)
from dsbp_gui.decoding.batch.tables import Scratch, Tables


@inlined
def belief_row(tables: Tables, edge: Edge, turn: int) -> int:
    """The row of the belief in an edge's own Pauli, at `turn` 0, or in one of the other two."""
    return int(tables.edge_rows[np.uint64(3 * edge + turn)])


@inlined
def _old_answer(form: int, state: Scratch, edge: Edge, fresh: Lanes) -> Lanes:
    return by_sign(fresh, splat(1 if form == LINEAR else 0), load(state.answers, edge))


@inlined
def _message(form: int, tables: Tables, beliefs: Rows, edge: Edge, old_answer: Lanes) -> Lanes:
    identity, same = (
        splat(tables.edge_identity[np.uint64(edge)]),
        load(beliefs, belief_row(tables, edge, 0)),
    )
    if form != LINEAR and tables.width == 1:
        ratio = identity - same - old_answer
        return ratio if form == MIN_SUM else binary_doubt(ratio)
    first, second = (
        load(beliefs, belief_row(tables, edge, 1)),
        load(beliefs, belief_row(tables, edge, 2)),
    )
    if form == LINEAR:
        return linear_doubt(identity, same, first, second, old_answer)
    if form == MIN_SUM:
        return log_ratio(identity, same, first, second) - old_answer
    return doubt(identity, same, first, second, old_answer)


@inlined
def _log_answer(
    form: int, tables: Tables, others: tuple[Lanes, Lanes], parity: Lanes, old: Lanes
) -> Lanes:
    if form == MIN_SUM:
        new = others[0] * splat(tables.scaling) ^ sign_bit(parity)
    else:
        new = answer(others[0], others[1], parity)
    if form != LINEAR and tables.damping:
        return multiply_add(old - new, splat(tables.damping), new)
    return new


@inlined
def _answer_flip(
    form: int,
    tables: Tables,
    state: Scratch,
    check: int,
    others: tuple[Lanes, Lanes],
    parity: Lanes,
    fresh: Lanes,
) -> None:
    old = by_sign(fresh, splat(0), load(state.flip_answers, check))
    bounded = others[0], greater(others[1], splat(LEAST_DOUBT))
    store(state.flip_answers, check, _log_answer(form, tables, bounded, parity, old))


@inlined
def _answer(
    form: int,
    tables: Tables,
    state: Scratch,
    edge: Edge,
    others: tuple[Lanes, Lanes],
    parity: Lanes,
    old: Lanes,
) -> None:
    """Send a check's answer along an edge, in place of the old one in its qubit's beliefs."""
    first, second = belief_row(tables, edge, 1), belief_row(tables, edge, 2)
    if form == LINEAR:
        change = linear_change(others[0], others[1], parity, old)
        store(state.answers, edge, old * change)
        store(state.beliefs, first, load(state.beliefs, first) * change)
        store(state.beliefs, second, load(state.beliefs, second) * change)
    else:
        new = _log_answer(form, tables, others, parity, old)
        weight = load(state.weight, tables.edge_weight_row[np.uint64(edge)])
        store(state.answers, edge, new)
        store(state.beliefs, first, multiply_add(old - new, weight, load(state.beliefs, first)))
        if tables.width > 1:
            belief = load(state.beliefs, second)
            store(state.beliefs, second, multiply_add(old - new, weight, belief))


@inlined
def _measured(state: Scratch, check: int) -> Lanes:
    return sign_bit(as_signs(state.syndrome[check]))


@inlined
def along_checks(form: int, tables: Tables, state: Scratch, heard: Rows, fresh: Lanes) -> None:
    """One iteration: Algorithm 2 if `heard` is the beliefs, and Algorithm 1 if an earlier copy."""
    for check in range(tables.flip_doubts.size):
        first, degree = tables.check_start[check], _degree(tables, check)
        (even, odd), parity = empty_pair(form), _measured(state, check)
        for place in range(degree):
            edge = first + place
            old = _old_answer(form, state, edge, fresh)
            store(state.answers, edge, old)
            message = _message(form, tables, heard, edge, old)
            store(state.doubts, place, message)
            store(state.edge_pairs, 2 * place, even)
            store(state.edge_pairs, 2 * place + 1, odd)
            even, odd = extend(form, even, odd, message, place + 1)
            parity = parity ^ message
        _answer_flip(form, tables, state, check, (even, odd), parity, fresh)

        flip = splat(tables.flip_doubts[check])
        (even, odd), parity = pair_of(form, flip), parity ^ flip
        for place in range(degree - 1, -1, -1):
            edge = first + place
            message = load(state.doubts, place)
            before = load(state.edge_pairs, 2 * place), load(state.edge_pairs, 2 * place + 1)
            others = join(form, even, odd, before[0], before[1])
            _answer(form, tables, state, edge, others, parity ^ message, load(state.answers, edge))
            even, odd = extend(form, even, odd, message, place + 1)


@inlined
def _degree(tables: Tables, check: int) -> int:
    return int(tables.check_start[check + 1]) - int(tables.check_start[check])


@inlined
def along_variables(form: int, tables: Tables, state: Scratch, fresh: Lanes) -> None:
    """One iteration of the schedule `serial-variable`.

    A check's edges are sorted by qubit, so those after an edge hold last iteration's messages and
    those before it this iteration's: a stored suffix and a running prefix.
    """
    pairs = state.check_pairs
    for check in range(tables.flip_doubts.size):
        flip = splat(tables.flip_doubts[check])
        (even, odd), parity = pair_of(form, flip), _measured(state, check) ^ flip
        for place in range(_degree(tables, check) - 1, -1, -1):
            edge = np.uint32(tables.check_start[check] + place)
            message = by_sign(fresh, splat(tables.first_doubts[edge]), load(state.doubts, edge))
            store(state.doubts, edge, message)
            store(state.edge_pairs, 2 * edge, even)
            store(state.edge_pairs, 2 * edge + 1, odd)
            even, odd = extend(form, even, odd, message, edge)
            parity = parity ^ message
        even, odd = empty_pair(form)
        _store_check(pairs, check, even, odd, parity)

    for qubit in range(tables.qubits):
        places = range(tables.qubit_start[qubit], tables.qubit_start[qubit + 1])
        for place in places:
            edge = tables.qubit_edges[place]
            even, odd, parity = _load_check(pairs, tables.edge_check[edge])
            after = load(state.edge_pairs, 2 * edge), load(state.edge_pairs, 2 * edge + 1)
            others = join(form, even, odd, after[0], after[1])
            old = _old_answer(form, state, np.int64(edge), fresh)
            own = load(state.doubts, edge)
            _answer(form, tables, state, np.int64(edge), others, parity ^ own, old)
        for place in places:
            edge = tables.qubit_edges[place]
            message = _message(
                form, tables, state.beliefs, np.int64(edge), load(state.answers, edge)
            )
            even, odd, parity = _load_check(pairs, tables.edge_check[edge])
            even, odd = extend(form, even, odd, message, edge)
            parity = parity ^ load(state.doubts, edge) ^ message
            _store_check(pairs, tables.edge_check[edge], even, odd, parity)
            store(state.doubts, edge, message)

    for check in range(tables.flip_doubts.size):
        even, odd, parity = _load_check(pairs, check)
        parity = parity ^ splat(tables.flip_doubts[check])
        _answer_flip(form, tables, state, check, (even, odd), parity, fresh)


@inlined
def _load_check(pairs: Rows, check: int) -> tuple[Lanes, Lanes, Lanes]:
    return load(pairs, 3 * check), load(pairs, 3 * check + 1), load(pairs, 3 * check + 2)


@inlined
def _store_check(pairs: Rows, check: int, even: Lanes, odd: Lanes, parity: Lanes) -> None:
    store(pairs, 3 * check, even)
    store(pairs, 3 * check + 1, odd)
    store(pairs, 3 * check + 2, parity)
