"""The numerical conventions that the trace and the batch kernel share."""

# Beliefs whose ratio is this close to 1 are tied, so that float32 rounding does not choose.
TIE_TOLERANCE = 2e-5

# No message's log-likelihood ratio exceeds this, so certainty stays finite and can be divided out.
# Odds of e^−69 ≈ 1e-30 are far below the smallest prior and still a normal float32.
MESSAGE_LIMIT = 69.0

# Min-sum never leaves logarithms, so it can follow decoders that set no limit much further.
# At this size a float32 belief still resolves a thousandth.
MIN_SUM_LIMIT = 10_000.0

# A tally counts −ln p in multiples of this unit, and gives its likeliest solution this weight.
# Sums of whole numbers do not depend on their order, so equally likely classes tie exactly.
TALLY_COST_UNIT = 2.0**-28
TALLY_FULL_WEIGHT = 2**40
