"""Records in; rates, repair times, life fits and generator parameters out."""
