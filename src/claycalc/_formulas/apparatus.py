"""Arithmetic of the oedometer specimen and the ring shear apparatus."""

import functools

import numpy as np

from claycalc._catalogue import Condition, Quantity, Topic, Values, errata, formula, named, sources

_A_RING = Condition(
    lambda outer_radius_mm, inner_radius_mm: outer_radius_mm > inner_radius_mm,
    "the outer radius must exceed the inner",
)
_LOAD = Quantity("vertical_load", "P", "N", "Vertical load", above=0)
_SHEAR = Quantity("shear_stress", "τ", "kPa", "Shear stress", at_least=0)
_ring_shear = functools.partial(
    formula,
    Topic.LABORATORY,
    source=sources.HABIBBEYGI_2018_RING_SHEAR,
    requires=[_A_RING],
    notes=errata.E14,
)


@formula(Topic.LABORATORY, "solids_height_mm", sources.AL_OBAIDY)
def solids_height(dry_mass_g: Values, area_mm2: Values, specific_gravity: Values) -> Values:
    """Height that the solids of a specimen would fill, with water at 1 g/cm³."""
    return 1000 * dry_mass_g / (area_mm2 * specific_gravity)


@formula(Topic.LABORATORY, "void_ratio", sources.AL_OBAIDY)
def void_ratio_from_height(height_mm: Values, solids_height_mm: Values) -> Values:
    """Void ratio of a specimen from its height and its height of solids."""
    return (height_mm - solids_height_mm) / solids_height_mm


@_ring_shear(_LOAD)
def ring_shear_load(inner_radius_mm: Values, outer_radius_mm: Values, stress: Values) -> Values:
    """Vertical load that puts a normal stress on a ring specimen."""
    return np.pi * (outer_radius_mm**2 - inner_radius_mm**2) * stress / 1000


@_ring_shear(_SHEAR)
def ring_shear_stress(
    inner_radius_mm: Values,
    outer_radius_mm: Values,
    arm_length_mm: Values,
    force1_n: Values,
    force2_n: Values,
) -> Values:
    """Uniform shear stress on a ring specimen, from the two forces on the torque arm."""
    torque = named("T", arm_length_mm * (force1_n + force2_n) / 2)
    return 1500 * torque / (np.pi * (outer_radius_mm**3 - inner_radius_mm**3))
