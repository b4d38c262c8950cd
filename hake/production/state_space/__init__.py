"""A production model with process error, and priors that are learned from real stocks."""
