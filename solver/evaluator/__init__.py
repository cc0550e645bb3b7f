"""Judges any plan straight from the rules, in exact arithmetic.

It shares nothing with the compiled rows that the search and the models read, so it checks them.
"""
