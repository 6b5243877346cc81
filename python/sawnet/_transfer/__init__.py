"""The connective constant of a lattice with one axis, or of a planar one, by transfer matrices."""
