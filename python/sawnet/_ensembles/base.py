"""What a measurement needs of an ensemble, and the ensemble of one given network."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from .._errors import Caution, SawnetError
from .._network import Network
from .._network.summary import described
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
        grows: Whether it has networks of any size, and so μ may have a limit.
        cells: How many times symmetry repeats the bonds that are enumerated.
        exhaustive: Whether every bond is enumerated by default.
        original: The given network that it is a null model of.
    """

    pilot: Base
    parameters: dict[str, Any]
    identity: dict[str, Any]
    about: dict[str, Any]
    p = 0.0
    varies = grows = has_shortcuts = exhaustive = False
    cells = 1
    original: Ensemble | None = None

    @abstractmethod
    def draw(self, seed: int, index: int) -> tuple[Draw, Base]: ...

    def cautions(self, steps: int) -> list[Caution]:
        return []

    def predictions(self, steps: int, counted: Sequence[float] = ()) -> dict[str, Prediction]:
        """The theories that describe it, by model. They may use c_n that were just `counted`."""
        return {}

    def mismatch(self, relative_error: float) -> list[Caution]:
        """Where the exact theory describes a slightly different ensemble, and μ would show it."""
        return []

    def beside(
        self, steps: int, relative_error: float, counted: Sequence[float] = ()
    ) -> tuple[dict[str, Prediction], list[Caution]]:
        """The theories to show beside a finished result, which a fault in them must not cost."""
        try:
            theories = self.predictions(steps, counted)
        except Exception as error:
            cause = error if isinstance(error, SawnetError) else repr(error)
            return {}, [Caution(f"no theory is shown: {cause}", "no theory")]
        return theories, self.mismatch(relative_error) if "exact" in theories else []


class Given(Ensemble):
    exhaustive = True

    def __init__(self, network: Network) -> None:
        self.pilot, self.parameters = Base(network), {}
        self.identity = {"graph": self.pilot.fingerprint}
        self.about = self.pilot.about | described(network)
        self.has_shortcuts = network.rewired is not None

    def draw(self, seed: int, index: int) -> tuple[Draw, Base]:
        return Draw(self.pilot.key, seed=seed), self.pilot
