"""Serial, threaded, resumed and distributed runs: one list of units, and one way through it."""
