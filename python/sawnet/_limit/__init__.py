"""The connective constant itself: μ as the length and the size go to infinity."""
