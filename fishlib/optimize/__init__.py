"""Choosing amounts from very many linear offers, to an equilibrium or to a global maximum."""
