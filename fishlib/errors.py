"""What the library raises besides `ValueError`, which always means bad input."""


class SolverError(RuntimeError):
    """No answer passed its check. The message says what was tried."""


class FisheryWarning(UserWarning):
    """The answer is right but easy to misread: nobody fishes, or the state is unstable."""


def missing_extra(feature: str, extra: str) -> ImportError:
    return ImportError(
        f"{feature} needs the {extra!r} extra of fishery-compendium: "
        f'in a clone, run pip install ".[{extra}]"'
    )
