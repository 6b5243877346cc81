"""Measuring at a given length: the plan, the job, its reduction and the result."""
