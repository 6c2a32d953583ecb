"""The soil models. A new one is a class here, a line in `_ALL`, and its fields in `Layer`."""

from claycalc._ground.soil_models.base import STEPS, AnyLayer, SoilModel
from claycalc._ground.soil_models.elastic import ElasticModel, IncompressibleModel, MvModel
from claycalc._ground.soil_models.strain import JanbuModel, RatiosModel
from claycalc._ground.soil_models.void_ratio import CcModel, ChaiModel, IclModel, NclModel

__all__ = ["DEFAULT", "INCOMPRESSIBLE", "MODELS", "STEPS", "SoilModel", "model_of"]

DEFAULT, INCOMPRESSIBLE = CcModel(), IncompressibleModel()
_ALL = (
    DEFAULT,
    MvModel(),
    ChaiModel(),
    NclModel(),
    IclModel(),
    RatiosModel(),
    JanbuModel(),
    ElasticModel(),
    INCOMPRESSIBLE,
)
MODELS: dict[str, SoilModel] = {model.name: model for model in _ALL}


def model_of(layer: AnyLayer) -> SoilModel:
    """The model of a prepared layer."""
    return MODELS[layer.model]
