"""How hard the game's puzzles are, and how BP does on them.

python -m benchmarks.game [PUZZLES]
"""

import sys
import time

import numpy as np

from dsbp_gui.workspace.puzzles import MODELS, ONLY_NORMAL, Puzzle, rounds_of
from dsbp_gui.workspace.state import first_workspace


def measure(digit, first_seed, count):
    start, own = time.perf_counter(), first_workspace().model
    puzzles = [Puzzle(digit, first_seed + seed, is_winnable=True) for seed in range(count)]
    rounds = [each for puzzle in puzzles for each in rounds_of(puzzle, own)]
    seconds = (time.perf_counter() - start) / count
    faults = np.mean([np.count_nonzero(each.truth) for each in rounds])
    bp = np.mean([each.verdict(each.trace.result.values).is_success for each in rounds])
    best = np.mean([each.verdict(each.optimum).is_success for each in rounds])
    return f"{len(rounds) / count:.1f} | {faults:.1f} | {bp:.0%} | {best:.0%} | {seconds:.2f}"


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 40
    print("| code | level | rounds | faults a round | BP wins | the optimum wins | s to draw |")
    print("|---|---|---|---|---|---|---|")
    for digit, name in MODELS.items():
        print(f"| {name} | Normal | {measure(digit, 0, count)} |")
        if digit != ONLY_NORMAL:
            print(f"| {name} | Hard | {measure(digit, 5000, count)} |")
