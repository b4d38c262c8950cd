"""The shared basics: errors, settings, the result base, and results as HTML, JSON and CSV."""
