"""Keeps a user without the confidential permission from testing a guess about a student.

Hiding the words of an answer is not enough: "these rules clash" is itself the answer to "is the
pinned student of this race?". So each decision here is taken from what such a user may know
already, and comes out the same whichever students hold the confidential values.

    checks     which clashes they are shown
    runs       which runs they may start, and whose diagnosis they may read
    moves      what they are told of a plan that was changed by hand
    steering   how far a scenario's author chooses a company's members
"""
