"""What a paper's notebook is written with. It needs the `compendium` extra."""

from fishlib.compendium import plots
from fishlib.compendium.chapter import Chapter, say

__all__ = ["Chapter", "plots", "say"]
