"""Measures BRP beside the published models. Run `python -m benchmarks`; see docs/benchmarks.md."""
