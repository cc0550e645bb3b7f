"""The compiled inner loops of the search. `arrays` describes what they work on.

In a *swap*, unit u goes from company a to b, and unit v from b to a. Either may be `NOBODY`.
"""
