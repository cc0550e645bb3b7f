"""An import in three steps: upload, confirm the columns, preview and apply."""
