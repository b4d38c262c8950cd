"""Users' files in, catch at age out. docs/vpa.md describes the formats."""
