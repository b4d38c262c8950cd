"""Operating models: the simulated truth that a rule is tested on."""
