"""Dominance sums in any dimension: rows are taken 512 at a time as bits, so one AND compares 64."""

from functools import partial

import numpy as np

from mcde._types import Floats, Integers
from mcde.empirical._ranks import rank_order
from mcde.numerics._compiled import compiled, run_in_slices, run_in_threads, thread_count

_WORDS = 8
_BLOCK = 64 * _WORDS


def sum_below_by_blocks(ranks: Integers, weights: Floats, queries: Integers) -> Floats:
    """With no ``weights``, the rows are counted."""
    dim, size = ranks.shape
    order, sums = rank_order(ranks[0], size), np.empty(queries.shape[1])
    members = np.empty(ranks.shape, dtype=np.uint16)
    for column, target in zip(ranks, members, strict=True):
        _sort_within_blocks(rank_order(column.take(order), size), target)

    # Each part of the queries indexes every block anew, so there is only one part a thread.
    parts = max(1, min(thread_count(), sums.size, sums.size * size * dim // 100_000_000))

    def fill(first_part: int, last_part: int) -> None:
        start, stop = sums.size * first_part // parts, sums.size * last_part // parts
        chosen, found = start + rank_order(queries[0, start:stop], size), np.zeros(stop - start)
        asked, how_many = queries.T[chosen].copy(), np.empty((dim, size + 1), dtype=np.uint16)
        add = partial(_by_blocks, ranks, weights, order, members, how_many, asked, found)
        run_in_slices(add, -(-size // _BLOCK), smallest=1 + 10**6 // ((size + found.size) * dim))
        sums[chosen] = found

    run_in_threads(fill, parts, smallest=1)
    return sums


@compiled
def _sort_within_blocks(places: Integers, members: Integers) -> None:
    """Each block's own ``places``, counted from its start, in the order in which they come."""
    filled = np.zeros(places.size // _BLOCK + 1, dtype=np.int64)
    for place in places:
        block = place // _BLOCK
        members[block * _BLOCK + filled[block]] = place % _BLOCK
        filled[block] += 1


@compiled
def _by_blocks(
    ranks: Integers,
    weights: Floats,
    order: Integers,
    members: Integers,
    how_many: Integers,
    queries: Integers,
    sums: Floats,
    first_block: int,
    last_block: int,
) -> None:
    """``queries`` is (m, dim), sorted by its first column as ``order`` sorts the rows."""
    dim = len(ranks)
    smallest = np.zeros((dim, _BLOCK + 1, _WORDS), dtype=np.uint64)
    byte_weights = np.zeros((8 * _WORDS, 256))
    mask = np.empty(_WORDS, dtype=np.uint64)
    first_query = 0
    for start in range(first_block * _BLOCK, last_block * _BLOCK, _BLOCK):
        rows = order[start : start + _BLOCK]
        for j in range(dim):
            _index_block(ranks[j], rows, members[j, start:], smallest[j], how_many[j])
        if weights.size:
            _tabulate_weights(weights, rows, byte_weights)
        while first_query < len(queries) and queries[first_query, 0] < ranks[0, rows[0]]:
            first_query += 1
        for query in range(first_query, len(queries)):
            for word in range(_WORDS):
                mask[word] = ~np.uint64(0)
            for j in range(dim):
                count = how_many[j, np.uint32(queries[query, j])]
                for word in range(_WORDS):
                    mask[word] &= smallest[j, count, word]
            total = 0.0
            for word in range(_WORDS):
                bits = mask[word]
                if weights.size == 0:
                    total += _bit_count(bits)
                elif bits:
                    for byte in range(8):
                        pattern = (bits >> np.uint64(8 * byte)) & np.uint64(255)
                        total += byte_weights[8 * word + byte, pattern]
            sums[query] += total


@compiled
def _index_block(
    column: Integers, rows: Integers, members: Integers, smallest: Integers, how_many: Integers
) -> None:
    """``smallest[k]`` marks the k smallest of ``rows``; ``how_many[r]`` of them have rank <= r."""
    filled = 0
    for k in range(rows.size):
        bit = np.int64(members[k])
        rank = int(column[rows[bit]])
        how_many[filled:rank] = k
        filled = rank
        for word in range(_WORDS):
            smallest[k + 1, word] = smallest[k, word]
        smallest[k + 1, bit // 64] |= np.uint64(1) << np.uint64(bit % 64)
    how_many[filled:] = rows.size


@compiled
def _tabulate_weights(weights: Floats, rows: Integers, byte_weights: Floats) -> None:
    """The total weight of every subset of each eight rows."""
    for i in range(rows.size):
        byte, bit = i // 8, 1 << (i % 8)
        for pattern in range(bit):
            byte_weights[byte, bit + pattern] = byte_weights[byte, pattern] + weights[rows[i]]


@compiled
def _bit_count(bits: np.uint64) -> np.int64:
    """The compiler recognises this pattern and emits one instruction."""
    bits -= (bits >> np.uint64(1)) & np.uint64(0x5555555555555555)
    pairs = np.uint64(0x3333333333333333)
    bits = (bits & pairs) + ((bits >> np.uint64(2)) & pairs)
    bits = (bits + (bits >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return np.int64((bits * np.uint64(0x0101010101010101)) >> np.uint64(56))
