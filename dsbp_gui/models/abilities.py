"""What can be done with a model. A tool asks for these, and never for the model's source."""

from typing import NamedTuple


class Abilities(NamedTuple):
    # The rates ε_D and ε_S set its priors.
    set_rates: bool
    # Its priors are its own, and one factor scales them all.
    scale_priors: bool
    # It has qubits, so brushes, a bias and a separate ε_S for its measurements apply.
    hold_paulis: bool
    # It is made from a stabilizer code, whose checks can be measured over and over.
    repeat_in_cycles: bool
    # Its priors are exactly its noise. They are not where a circuit's channels exclude each other.
    trust_priors: bool = True
    # Its shots are drawn as independent faults, so they can be split by weight and made noisier.
    # Otherwise they are drawn from its circuit, and show only detectors and observables.
    draw_faults: bool = True
