"""What may be settled without a person, and how often that may be wrong."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Policy:
    rate: float = 0.05
    standing: bool = False
    delta: float = 0.1
