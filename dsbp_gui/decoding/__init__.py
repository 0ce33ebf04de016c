"""DS-BP4: settings, the update rules, the trace, OSD, the exact decoder and the batch kernel."""
