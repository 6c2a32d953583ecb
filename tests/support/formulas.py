"""Every elementwise formula, and seeded arguments for it, of which some are impossible."""

import zlib

import numpy as np

from claycalc._catalogue import Formula, Kind
from claycalc._surface import entries

FORMULAS = [entry for entry in entries() if isinstance(entry, Formula)]


def samples(formula, count=25, spread=0.6):
    random = np.random.default_rng(zlib.crc32(formula.name.encode()))
    return {
        name: random.choice(quantity.options, count)
        if quantity.kind is Kind.OPTION
        else (formula.example[name] or quantity.example) * np.exp(random.normal(0, spread, count))
        for name, quantity, *_ in formula.parameters
    }
