"""JSON, tables and figures, knowing no kind of result."""
