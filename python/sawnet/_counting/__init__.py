"""Exact counts on one network."""
