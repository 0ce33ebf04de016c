"""The paper's [[129,28]] hypergraph-product code, raw and as a DS code."""

from dsbp_gui.codes.classical import cyclic
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.design import combine_rows
from dsbp_gui.codes.products import hypergraph_product

# Each row, counted from 1, and the raw rows next to it in the product grid that multiply it.
_FACTORS = {
    2: [17], 3: [4, 2], 4: [19], 5: [6], 6: [7], 7: [8, 22], 10: [11], 11: [26], 14: [29],
    15: [14], 16: [31, 1], 17: [16, 32], 18: [3], 19: [20, 18], 20: [35, 5], 22: [37],
    23: [24], 24: [9], 25: [10], 26: [41], 27: [12], 28: [43, 13], 29: [28, 44], 30: [29, 15],
    32: [33], 33: [18], 35: [34], 36: [21], 37: [38, 36], 38: [39, 23], 39: [40], 40: [25],
    42: [27], 43: [42], 44: [45], 45: [30], 51: [52, 50], 54: [46], 57: [58], 58: [59],
    59: [60, 51], 60: [68], 61: [53], 62: [70, 54], 66: [74], 67: [66, 75], 68: [69, 67],
    69: [77, 61], 70: [78, 62], 74: [82], 75: [76, 83], 76: [84], 77: [85], 78: [70],
    79: [87], 82: [90], 85: [93], 86: [94], 87: [86], 90: [91], 91: [92, 99], 93: [101],
    97: [98], 101: [100],
}  # fmt: skip


def raw() -> Code:
    return hypergraph_product(
        cyclic(7, "1 + x + x^3"),
        cyclic(15, "1 + x^4 + x^6 + x^7 + x^8"),
        "hp129",
        "The paper's product of the [7,4] and [15,7] BCH codes, before its rows are multiplied.",
    )


def protected() -> Code:
    code = raw()
    rows = [[row - 1 for row in (own, *_FACTORS.get(own, ()))] for own in range(1, code.m + 1)]
    return combine_rows(code, rows).as_code(
        "hp129-ds",
        "A reconstruction of the paper's DS code by its method; the paper prints no matrix.",
        code.geometry,
    )
