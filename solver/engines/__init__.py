"""The two ways to a plan: `auto` searches and then proves, `milp` leaves it all to the model."""
