"""Findings as self-contained HTML: a report, and the index."""
