"""The manual inside the portal, from the same files as docs/."""
