"""What each route takes and gives. Operations judge the values; these check their types."""
