"""What the library raises besides `ValueError`, which always means bad input."""


class SolverError(RuntimeError):
    """No answer passed its check. The message says what was tried."""


class FisheryWarning(UserWarning):
    """The answer is right but easy to misread: nobody fishes, or the state is unstable."""
