"""The one write path. Pages, the API, the admin and commands all change data through it.

Each operation takes the `Actor`, checks their permission, reads its objects afresh while it is
the only writer, and either does everything, as one entry in history, or raises one of `errors`.
"""
