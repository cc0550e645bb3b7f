"""Pages that read, adjust, publish and export plans."""
