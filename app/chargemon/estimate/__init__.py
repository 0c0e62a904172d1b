"""Our own percent and time left. Pure: time is passed in, and only the past is seen."""

from chargemon.estimate.charge_curve import USUAL_CAPACITY_MAH
from chargemon.estimate.charger import ChargerEstimator
from chargemon.estimate.estimator import Estimator
from chargemon.reading import Estimate

__all__ = ["USUAL_CAPACITY_MAH", "ChargerEstimator", "Estimate", "Estimator"]
