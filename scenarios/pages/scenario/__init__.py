"""Making and tuning scenarios."""
