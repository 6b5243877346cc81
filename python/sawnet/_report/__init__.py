"""Results as tables, tidy columns and figures."""
