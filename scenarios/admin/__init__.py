"""Curation in Django's admin, under the portal's roles and with its history."""
