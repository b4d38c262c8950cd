"""Users' files in, stocks out. docs/input-files.md describes the formats and the options."""
