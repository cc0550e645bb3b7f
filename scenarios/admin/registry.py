def register_models() -> None:
    """Put the portal's models in the admin."""
