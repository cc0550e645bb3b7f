"""Starting runs, following them, and reading how they ended."""
