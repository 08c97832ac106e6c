"""Makes a copy of a Pyomo model in which Pyomo's .nl writer loses nothing.

That writer knows no disjunctions. It gives a variable only one SOS set, and frees a fixed member. Pyomo's own step for
complementarity changes the user's bounds, and mistakes them for the condition's.
"""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap, ComponentSet
from pyomo.common.modeling import unique_component_name
from pyomo.core import expr
from pyomo.core.kernel.constraint import IConstraint
from pyomo.core.kernel.objective import IObjective
from pyomo.core.kernel.sos import ISOS
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity
from pyomo.repn import generate_standard_repn

from . import _components, _disjunctive
from ._binary import GrcfindError
from ._components import BLOCKS


def rewritten(model: Any) -> tuple[Any, Any]:
    """Return the model to write, and a map from its components to the user's. That is None if no copy is needed."""
    if _components.is_kernel(model):
        copy, own = _from_kernel(model)
    elif _disjunctive.is_disjunctive(model) or _active(model, Complementarity) or _lost_members(model):
        copy, own = _clone(model)
    else:
        return model, None
    extra = pyo.Block(concrete=True)
    copy.add_component(unique_component_name(copy, "reformulation"), extra)
    extra.variables, extra.rows = pyo.VarList(), pyo.ConstraintList()
    if _disjunctive.is_disjunctive(copy):
        _disjunctive.reformulate(copy, extra, own)
    for condition in _active(copy, Complementarity):
        _state_complementarity(condition, extra, own)
    for group, place in _lost_members(copy):
        _replace_member(group, place, extra, own)
    return copy, own


def _active(model: Any, kind: Any) -> list[Any]:
    return list(model.component_data_objects(kind, active=True))


def _clone(model: Any) -> tuple[Any, Any]:
    def everything(block: Any) -> Iterator[Any]:
        kinds = (pyo.Var, pyo.BooleanVar, pyo.Objective, pyo.Constraint, Complementarity, Disjunction)
        yield from block.component_data_objects(kinds, descend_into=BLOCKS)

    root = model.model()
    whole = root.clone()
    for block in whole.component_objects(pyo.Block, descend_into=BLOCKS):
        if isinstance(block, _components.Added):
            block.trust()
    own = ComponentMap(zip(everything(whole), everything(root), strict=True))
    return (whole if model is root else pyo.ComponentUID(model).find_component_on(whole)), own


def _from_kernel(model: Any) -> tuple[Any, Any]:
    copy, own, twins = pyo.ConcreteModel(), ComponentMap(), dict[int, Any]()
    copy.variables, copy.rows, copy.objectives = pyo.VarList(), pyo.ConstraintList(), pyo.ObjectiveList()

    def twin(variable: Any) -> Any:
        if id(variable) not in twins:
            new = twins[id(variable)] = copy.variables.add()
            new.domain = pyo.Reals if variable.is_continuous() else pyo.Integers
            new.bounds, new.fixed, own[new] = variable.bounds, variable.fixed, variable
            new.set_value(variable.value, skip_validation=True)
        return twins[id(variable)]

    def translated(expression: Any) -> Any:
        variables = expr.identify_variables(expression, include_fixed=True)
        return expr.replace_expressions(expression, {id(variable): twin(variable) for variable in variables})

    for row in model.components(ctype=IConstraint):
        lower, upper = (row.lb if row.has_lb() else None), (row.ub if row.has_ub() else None)
        own[copy.rows.add((lower, translated(row.body), upper))] = row
    for goal in model.components(ctype=IObjective):
        own[copy.objectives.add(translated(goal.expr), sense=goal.sense)] = goal
    for number, group in enumerate(model.components(ctype=ISOS)):
        weights = {twin(member).index(): pyo.value(weight) for member, weight in group.items()}
        members = pyo.SOSConstraint(var=copy.variables, index=list(weights), weights=weights, sos=group.level)
        copy.add_component(f"set{number}", members)
    return copy, own


def _state_complementarity(condition: Any, extra: Any, own: Any) -> None:
    """State a condition as the .nl format does: a body that complements a variable with the condition's bounds."""

    def stand_in(value: Any, lower: Any = None, upper: Any = None) -> Any:
        variable = extra.variables.add()
        variable.bounds = lower, upper
        own[extra.rows.add(variable == value)] = own.get(condition, condition)
        return variable

    condition.deactivate()
    sides = [condition._canonical_expression(side) for side in condition._args]
    if equalities := [side for side in sides if len(side) == 2]:  # the other side is then free
        own[extra.rows.add(equalities[0])] = own.get(condition, condition)
        return
    if sum(bound is not None for side in sides for bound in side[::2]) != 2:
        raise GrcfindError(f"the complementarity condition {condition.name} must have exactly two finite bounds")
    first, second = sorted(sides, key=lambda side: (side[0] is None) + (side[2] is None))
    if second[0] is None and second[2] is None:
        variable, body = stand_in(first[1], first[0], first[2]), stand_in(second[1])
    else:
        slacks = [middle - lower if upper is None else upper - middle for lower, middle, upper in sides]
        variable, body = stand_in(slacks[0], 0), stand_in(slacks[1])
    row = pyo.Constraint(expr=body >= 0)
    extra.add_component(f"complement{len(extra.rows)}", row)
    own[row] = own.get(condition, condition)
    row._vid, row._complementarity = id(variable), variable.has_lb() + 2 * variable.has_ub()  # as the writer asks


def _lost_members(model: Any) -> list[tuple[Any, int]]:
    """Return each SOS set and place whose member is fixed, is in an earlier set, or may be in no written row."""
    groups, lost = _active(model, pyo.SOSConstraint), []
    unclaimed = _surely_written(model) if groups else ComponentSet()
    for group in groups:
        for place, member in enumerate(group.variables):
            if member not in unclaimed:
                lost.append((group, place))
            unclaimed.discard(member)
    return lost


def _surely_written(model: Any) -> Any:
    bodies = [row.body for row in _active(model, pyo.Constraint) if row.has_lb() or row.has_ub()]
    bodies += [goal.expr for goal in _active(model, pyo.Objective)]
    return ComponentSet(v for body in bodies for v in generate_standard_repn(body, quadratic=False).linear_vars)


def _replace_member(group: Any, place: int, extra: Any, own: Any) -> None:
    members, weights = map(list, zip(*group.get_items(), strict=True))
    member, members[place] = members[place], extra.variables.add()
    members[place].bounds = (member.value, member.value) if member.fixed else member.bounds
    extra.rows.add(members[place] == member)
    group.set_items(members, weights)
