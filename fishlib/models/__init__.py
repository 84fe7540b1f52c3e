"""The stocks, the fleets and the fishery that joins them."""
