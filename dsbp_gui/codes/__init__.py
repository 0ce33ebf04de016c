"""Paulis, GF(2), stabilizer and data-syndrome codes, their constructions and distances."""
