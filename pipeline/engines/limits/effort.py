"""A count of the work done on one network, so that a hopeless study stops at the same place on every machine."""

# A solution costs about as much as its branches, and as this many more for setting it up.
OVERHEAD = 300
MOST_EFFORT = 30_000_000


class TooMuchWorkError(Exception):
    """The network is too large, or too often overloaded, to be checked outage by outage."""


class Effort:
    def __init__(self, branches: int) -> None:
        self.solutions_left = MOST_EFFORT / (OVERHEAD + branches)

    def expect(self, solutions: float) -> None:
        if solutions > self.solutions_left:
            raise TooMuchWorkError

    def spend(self, solutions: float = 1) -> None:
        self.expect(solutions)
        self.solutions_left -= solutions
