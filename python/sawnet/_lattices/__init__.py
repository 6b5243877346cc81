"""Lattices: the plugin interface, the built-in ones, and the registry of names."""
