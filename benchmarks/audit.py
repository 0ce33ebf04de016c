"""How long an audit takes: python -m benchmarks.audit

Each run has 12 iterations, on a shot of the distance-5 surface-code circuit on which BP stalls.
"""

from dataclasses import replace

import numpy as np

from benchmarks.common import report, timed
from dsbp_gui import DecoderSettings, audit, explain, load_model
from dsbp_gui.decoding.settings import SCHEDULES

TARGET_SECONDS = 2.0


def stalled_syndrome(model, settings):
    rng = np.random.default_rng(1)
    decoders = (settings, replace(settings, damping=0.3))
    while True:
        syndrome = model.syndrome((rng.random(model.variables) < model.chances).astype(np.uint8))
        if not any(explain(model, syndrome, each).result.converged for each in decoders):
            return syndrome


def main():
    model = load_model("surface-circuit-5")
    for schedule in SCHEDULES:
        settings = DecoderSettings(schedule=schedule)
        syndrome = stalled_syndrome(model, settings)
        sound = explain(model, syndrome, settings).run
        damped = explain(model, syndrome, replace(settings, damping=0.3)).run
        stray = {key: array.copy() for key, array in sound.items()}
        stray["to_variables"][1, 100] += 1
        for label, run, cause in (
            ("sound", sound, None),
            ("sound, beliefs alone", {"beliefs": sound["beliefs"]}, None),
            ("damped", damped, "damping"),
            ("damped, beliefs alone", {"beliefs": damped["beliefs"]}, "damping"),
            ("one stray message, so every cause is tried", stray, "unknown"),
        ):
            seconds, found = timed(lambda r=run, s=syndrome, d=settings: audit(model, s, d, r))
            is_met = seconds <= TARGET_SECONDS and found.cause == cause
            report(f"{schedule}: {label}", f"{seconds:.2f} s", f"{TARGET_SECONDS:g} s", is_met)


if __name__ == "__main__":
    main()
