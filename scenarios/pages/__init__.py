"""The portal's pages: thin views that read through queries and write through operations."""
