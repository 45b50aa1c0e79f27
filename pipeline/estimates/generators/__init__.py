"""Generator parameters and state models, from the log, from counters and from typed figures."""
