"""What success and failure are called, which depends on what a model protects."""

from typing import NamedTuple


class Vocabulary(NamedTuple):
    """The defaults are for qubits."""

    variables: str = "Qubits"  # those that ε_D is about
    corrected: str = "The estimate is the data error itself."
    idle: str = "There was no data error, and the decoder leaves the qubits alone."
    degenerate_title: str = "Corrected up to a stabilizer"
    degenerate: str = "The estimate differs from the error by a stabilizer, which does no harm."
    logical_title: str = "Logical error"
    logical: str = "Every check is satisfied, but what is left over changes the encoded state."
    left_over: str = "left on the qubits"
    unseen: str = "logical operator"  # a harmful error that lights no check
    harm: str = "changes the encoded state"  # what that does
    harmless: str = "stabilizers"
    messages: tuple[str, str] = ("commutes", "anticommutes")  # what a positive one says, and not
    # Above the columns of variables, checks and flips: a name, and what their letter stands for.
    heads: tuple[tuple[str, str], ...] = (
        ("Qubits", "letter: the decoder's guess"),
        ("Checks", "z: what each reads"),
        ("Measurement errors", "e: is that reading wrong?"),
    )
    error_title: str = "Error"  # beside the field where faults are typed
    syndrome_title: str = "Syndrome"
    empty_syndrome: str = "no check is lit"  # what that field shows while it is empty
    level: str = "ε_D"  # the number that sets how noisy the model is
    notation: str = ""  # what a reader must be told to read the names of faults


OF_BITS = Vocabulary(
    variables="Bits",
    corrected="The estimate is the error itself.",
    idle="No bit was flipped, and the decoder leaves them alone.",
    logical_title="Wrong codeword",
    logical="Every check is satisfied, but the corrected word is not the one that was sent.",
    left_over="still flipped",
    unseen="codeword",
    harm="changes the message",
    messages=("not flipped", "flipped"),
    heads=(("Bits", "b: is it flipped?"), ("Checks", "z: what each reads")),
)

OF_DETECTORS = Vocabulary(
    variables="Faults",
    corrected="The estimate is the very faults that happened.",
    idle="There was no fault, and the decoder assumes none.",
    degenerate_title="Corrected by equivalent faults",
    degenerate="These are not the faults that happened, but they predict the observables rightly.",
    logical="Every detector is explained, but an observable is predicted wrongly.",
    left_over="difference",
    unseen="logical error",
    harm="flips an observable",
    harmless="harmless loops",
    messages=("no fault", "fault"),
    heads=(("Faults", "F: did it happen?"), ("Detectors", "D: did it fire?")),
    error_title="Faults",
    syndrome_title="Detectors",
    empty_syndrome="such as D3 D17",
    level="scale",
)
