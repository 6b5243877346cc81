"""Studies of μ against p."""
