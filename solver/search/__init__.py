"""The compiled search. Its budgets count steps, not seconds, so one seed gives one plan."""
