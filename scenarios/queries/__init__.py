"""Reads the database for pages, the API and operations.

A function that takes a `reader` checks their permission and leaves out what they may not see.
The others return confidential data as it is.
"""
