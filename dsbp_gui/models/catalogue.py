"""The models that are known by name."""

from dsbp_gui.codes.catalogue import LISTED_NAMES, catalogue_code, is_catalogue_name
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.one_shot import as_model

__all__ = ["LISTED_NAMES", "catalogue_model", "is_catalogue_name", "is_listed"]


def catalogue_model(name: str) -> FaultModel:
    return as_model(catalogue_code(name))


def is_listed(model: FaultModel) -> bool:
    """Whether this is a menu's own entry, and not a user's model that looks like one."""
    return (
        model.name in LISTED_NAMES and catalogue_model(model.name).identity == model.base.identity
    )
