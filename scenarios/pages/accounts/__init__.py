"""Signing in, passwords, API tokens, and the people who use the portal."""
