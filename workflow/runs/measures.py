"""How well a partition matches the truth."""

from typing import Any

from sbm_core.graph import Labels
from sbm_core.statistics import nmi
from workflow.runs.run import SCORES


def measure(name: str, truth: Labels, labels: Labels) -> float:
    if name == "nmi":
        return nmi(truth, labels)
    from scipy.optimize import linear_sum_assignment
    from sklearn import metrics

    if name != "overlap":
        return float(getattr(metrics, SCORES[name])(truth, labels))
    table: Any = metrics.cluster.contingency_matrix(truth, labels)
    return float(table[linear_sum_assignment(table, maximize=True)].sum() / len(truth))
