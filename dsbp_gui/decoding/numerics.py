"""The numerical conventions that the trace and the batch kernel share."""

# Beliefs whose ratio is this close to 1 are tied, so that rounding does not choose.
TIE_TOLERANCE = 1e-5

# No message's log-likelihood ratio exceeds this, so certainty stays finite and can be divided out.
MESSAGE_LIMIT = 500.0
