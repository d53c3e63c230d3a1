"""Checks that a verdict's region starts just above a border that lies between two numbers."""

import json
import sys
from fractions import Fraction

with open(sys.argv[1], encoding="utf-8") as file:
    verdict = json.load(file)
below, above = map(Fraction, sys.argv[2:])
[[met]] = [cell.values() for cell in verdict["region"]]
[[undecided]] = [cell.values() for cell in verdict["undecided"]]
sure = Fraction(met["lower_bounds"][0]["value"])
possible = Fraction(undecided["lower_bounds"][0]["value"])
assert possible <= above and below <= sure, (possible, sure)
assert sure - possible < Fraction(1, 1000), (possible, sure)
