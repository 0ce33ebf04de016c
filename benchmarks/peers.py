"""Other decoders of circuits, each as a function from detection events to observables."""

import itertools

import numpy as np
import scipy.sparse
from ldpc import BpOsdDecoder
from relay_bp import RelayDecoderF32
from tesseract_decoder import tesseract, utils

LDPC_SETTINGS = [
    {"schedule": schedule, **rule}
    for schedule, rule in itertools.product(
        ("parallel", "serial"),
        (
            {"bp_method": "product_sum"},
            {"bp_method": "minimum_sum", "ms_scaling_factor": 0.625},
            {"bp_method": "minimum_sum", "ms_scaling_factor": 1.0},
        ),
    )
]


def sampled(circuit, shots):
    lit, flips = circuit.compile_detector_sampler(seed=1).sample(shots, separate_observables=True)
    return lit.astype(np.uint8), flips


def sparse(rows):
    entries = (np.ones(rows.row.size, dtype=np.uint8), (rows.row, rows.variable))
    return scipy.sparse.csr_matrix(entries, shape=(rows.rows, rows.variables))


def by_ldpc(model, settings, order=7):
    decoder = BpOsdDecoder(
        sparse(model.matrix),
        error_channel=model.chances.tolist(),
        max_iter=12,
        osd_method="osd_cs" if order else "osd_0",
        osd_order=order,
        **settings,
    )
    return lambda lit: model.observables.of_many(np.array([*map(decoder.decode, lit)]))


def ldpc_name(settings):
    return f"ldpc {' '.join(map(str, settings.values()))}"


def by_tesseract(circuit, orders=0, **settings):
    """Tesseract. With no `orders`, it chooses the orders of the detectors itself."""
    errors = circuit.detector_error_model()
    visits = utils.build_det_orders(errors, orders) if orders else []
    config = tesseract.TesseractConfig(dem=errors, det_orders=visits, **settings)
    decoder = tesseract.TesseractDecoder(config)
    return lambda lit: decoder.decode_batch(lit.astype(bool))


def by_relay(model, **settings):
    decoder = RelayDecoderF32(sparse(model.matrix), error_priors=model.chances.copy(), **settings)
    return lambda lit: model.observables.of_many(decoder.decode_batch(lit))
