"""The models and the methods' rules in LaTeX, each under the name by which a slide points at it."""

from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance

COMB = r"x(\delta(H)) + \sum_j x(\delta(T_j)) \ge 2 \sum_{k \in K} y_k - t + 1"
LEAVE = r"x(\delta(S)) \ge 2 \ \text{ if the depot's side lacks prize}"


def model(instance: AnyInstance) -> dict[str, str]:
    """Of Bienstock and others for the PCTSP, and of Pureza, Morabito and Luna for the TSPPP."""
    if not isinstance(instance, Instance):
        return {
            "Prizes": r"\max\ \sum_{k,i} p_{ki}\, x_{ki}",
            "Travel": r"\qquad - \sum_{k,i,j} c_{ij}\, x_{k-1,i}\, x_{kj}",
            "Nodes": r"\sum_k x_{ki} = 1 \ \text{ for each node } i",
            "Positions": r"\sum_i x_{ki} = 1 \ \text{ for each position } k",
            "Whole": r"x_{ki} \in \{0, 1\}, \text{ the depot at } 0 \text{ and } n",
        }
    cost, profit = r"\sum c_e x_e + \sum w_i (1 - y_i)", r"\sum p_i y_i - \sum c_e x_e - \sum w_i (1 - y_i)"
    degree = r"x(\delta(i)) = 2 y_i" if instance.symmetric else r"x(\delta^+(i)) = x(\delta^-(i)) = y_i"
    return {
        "Objective": rf"\max\ {profit}" if instance.maximise else rf"\min\ {cost}",
        "Degree": degree + r" \ \text{ for each node } i",
        "Prize": r"\sum p_i y_i \ge p_{\min}",
        "Subtour": r"x(\delta(S)) \ge 2 y_k \ \text{ if } S \text{ parts } k \text{ from the depot}",
        "Whole": r"x_e,\ y_i \in \{0, 1\}, \quad y_{\text{depot}} = 1",
    }


def fixing(instance: AnyInstance) -> dict[str, str]:
    return model(instance) | {
        "Whole": r"y_i \in \{0, 1\}, \quad 0 \le x_e \le 1",
        "Fix": r"x_e := \text{round}(x_e) \text{ where } \min(x_e, 1 - x_e) \text{ is least}",
    }


def diving(instance: AnyInstance) -> dict[str, str]:
    return model(instance) | {"Dive": r"x_e := \text{guide}_e \text{ where } |x_e - \text{guide}_e| \text{ is least}"}


def clustering(instance: AnyInstance, tours: int) -> dict[str, str]:
    """For an interval of so many tours, and a pressure of 1."""
    gain = "p_k + w_k" if instance.maximise else "w_k"
    return {
        "Objective": model(instance)["Objective"],
        "Insertion": rf"g(k) = {gain} + c_{{ij}} - c_{{ik}} - c_{{kj}}",
        "Distance": r"d(s, C) = \text{edges in which they differ}",
        "Promising": rf"\text{{density}} \ge {tours} \,/\, \max(\text{{clusters}}, 2)",
    }


def tabu(instance: AnyInstance, link: str) -> dict[str, str]:
    objective = model(instance).get("Objective", r"\max\ \sum p_{ki}\, x_{ki} - \sum c_{ij}\, x_{k-1,i}\, x_{kj}")
    return {
        "Objective": objective,
        "Allowed": rf"\text{{tabu {link}s changed}} \le \text{{tolerance}}",
        "Aspiration": r"\text{or the move gives a new best tour}",
        "Stagnation": r"|\mu_g - \mu_{g-1}| \le 0.05\,|\mu_{g-1}|, \ \ \sigma \le 0.2\,|\mu|",
    }
