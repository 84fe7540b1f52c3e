"""Harvesting by one decision maker, or by a crowd of price takers, in unitless form.

`offers` states the problem, `market` solves its monotone cases for any number of offers, and
`peaks` finds the global maximum where profit is not concave.
"""

from fishlib.optimize.market import compete
from fishlib.optimize.offers import Harvest, Offers
from fishlib.optimize.peaks import maximize

__all__ = ["Harvest", "Offers", "compete", "maximize"]
