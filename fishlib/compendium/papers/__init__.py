"""Each paper's formulas as printed, slips included. Nothing outside the notebooks uses them."""
