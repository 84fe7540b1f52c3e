"""What a paper's notebook is written with. It needs the `compendium` extra."""

from fishlib.errors import missing_extra

try:
    from fishlib.compendium import plots
    from fishlib.compendium.chapter import Chapter
    from fishlib.compendium.ledger import Ledger
    from fishlib.compendium.showing import say
except ModuleNotFoundError as error:
    raise missing_extra("fishlib.compendium", "compendium") from error

__all__ = ["Chapter", "Ledger", "plots", "say"]
