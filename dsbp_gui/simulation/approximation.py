"""What is said about circuits whose priors only approximate their channels."""

from dsbp_gui.models.model import FaultModel

_CAUSE = "has channels that exclude each other"


def draws_approximately(model: FaultModel) -> bool:
    """Whether a model's shots come from approximate priors, as those of release 0.1 did."""
    return model.can.draw_faults and not model.can.trust_priors


def sampling_note(model: FaultModel) -> str:
    """How a simulation of this model differs from others; "" if it does not."""
    if not model.can.draw_faults:
        return (
            f"{model.name} {_CAUSE}, so its shots are drawn from the circuit itself: directly, "
            "with no strata, and only at scale 1."
        )
    if draws_approximately(model):
        return (
            f"The counts of {model.name} are approximate, and can be far off: it {_CAUSE}, and "
            "they were drawn as if independent."
        )
    return ""


def independence_note(model: FaultModel, subject: str) -> str:
    """A warning for a `subject`, such as "This census", that is made of the model's own faults."""
    if model.can.trust_priors:
        return ""
    return (
        f"{subject} is approximate: {model.name} {_CAUSE}, so it may combine faults that never "
        "happen together."
    )


def refusal(model: FaultModel, wanted: str) -> str:
    """Why `wanted`, such as "scale", cannot be offered for a model whose circuit is sampled."""
    return (
        f"There is no {wanted} for {model.name}: it {_CAUSE}, so its shots must come from the "
        "circuit as it is written."
    )
