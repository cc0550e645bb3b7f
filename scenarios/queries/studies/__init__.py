"""What side runs tell of a finished run. Each solves that run's own input, with one change.

parts        the parts of a run's goal, and amounts of them in words
questions    each rule and wish that can be left out, and the problem without it
comparing    when a difference between two runs is a cost, and when it is only the search
costs        the answers, as a reader may see them
trade_offs   two wishes in both orders, and points between
"""
