"""The output folder: what is in it, what is current, and how it is changed safely."""
