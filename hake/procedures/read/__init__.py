"""The tables of indices that the procedures take, and the shipped lobster data."""
