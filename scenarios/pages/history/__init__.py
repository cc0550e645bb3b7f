"""Pages that show who changed what, and when."""
