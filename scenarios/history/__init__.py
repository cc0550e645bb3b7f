"""Reads history. `scenarios.models.recorded` writes it."""
