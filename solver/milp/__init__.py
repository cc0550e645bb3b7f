"""The PuLP models, one for each goal. docs/models.md writes them out."""
