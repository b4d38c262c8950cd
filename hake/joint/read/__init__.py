"""A joint assessment's folder: a `model.toml` and its tables. docs/joint.md has the format."""
