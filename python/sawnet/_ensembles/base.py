"""What a measurement needs of an ensemble, and the ensemble of one given network."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from .._errors import Caution
from .._network import Network
from .._run.networks import Base, Draw
from ..theory._prediction import Prediction


class Ensemble(ABC):
    """Anything that can draw network number i from a seed.

    Attributes:
        pilot: The unrewired network on which work is estimated, the same for every seed.
        parameters: The arguments that make this ensemble again.
        identity: What else a checkpoint must match.
        about: The `source` of its results.
        varies: Whether one network differs from the next.
        cells: How many times symmetry repeats the bonds that are enumerated.
        exhaustive: Whether every bond is enumerated by default.
    """

    pilot: Base
    parameters: dict[str, Any]
    identity: dict[str, Any]
    about: dict[str, Any]
    p = 0.0
    varies = has_shortcuts = exhaustive = False
    cells = 1

    @abstractmethod
    def draw(self, seed: int, index: int) -> tuple[Draw, Base]: ...

    def cautions(self, steps: int) -> list[Caution]:
        return []

    def predictions(self, steps: int) -> dict[str, Prediction]:
        """The theories that describe it, by model."""
        return {}


class Given(Ensemble):
    exhaustive = True

    def __init__(self, network: Network) -> None:
        self.pilot, self.parameters = Base(network), {}
        self.identity = {"graph": self.pilot.fingerprint}
        self.about = self.pilot.about | {"notes": list(network.notes)}
        self.has_shortcuts = network.rewired is not None

    def draw(self, seed: int, index: int) -> tuple[Draw, Base]:
        return Draw(self.pilot.key, seed=seed), self.pilot
