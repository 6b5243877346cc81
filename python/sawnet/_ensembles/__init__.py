"""Whatever can draw network number i from a seed."""
