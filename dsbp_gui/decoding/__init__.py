"""DS-BP4: settings, the step-by-step trace, the batch kernel and verdicts."""
