"""Reading and writing models. docs/formats.md describes each format."""
