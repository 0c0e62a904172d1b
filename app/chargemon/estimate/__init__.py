"""Our own percent and time left. Pure: time is passed in, and only the past is seen."""

from chargemon.estimate.charger import ChargerEstimator
from chargemon.estimate.estimator import USUAL_CAPACITY_MAH, Estimator
from chargemon.reading import Estimate

__all__ = ["USUAL_CAPACITY_MAH", "ChargerEstimator", "Estimate", "Estimator"]
