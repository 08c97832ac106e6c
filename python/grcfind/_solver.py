"""SolverFactory("grcfind")."""

import re
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.core.base.block import BlockData
from pyomo.core.expr import Expr_ifExpression
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import SolverResults
from pyomo.solvers.plugins.solvers.ASL import ASL

from . import _binary, _disjunctive, _pyomo, _transformation
from ._files import log


@pyo.SolverFactory.register("grcfind", doc="Strengthen a nonconvex MINLP, and solve it or hand it to an AMPL solver.")
class Grcfind(ASL):
    """Drives ``grcfind STUB -AMPL``. The option ``solver`` names the AMPL solver that gets the stronger model."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{**keywords, "type": "grcfind"})

    def _default_executable(self) -> str | None:
        return _binary.find()

    def solve(self, *models: Any, **keywords: Any) -> Any:
        if len(models) != 1 or not isinstance(models[0], BlockData) or not models[0].is_constructed():
            return super().solve(*models, **keywords)
        model = models[0]
        limit = {**self.options, **(keywords.get("options") or {})}.get("time_limit", keywords.get("timelimit"))
        _transformation.refresh(model, {"time_limit": limit} if limit else {})
        if (results := _settle(model)) is not None:
            return results
        if _disjunctive.is_disjunctive(model):
            return self._solve_copy(model, keywords)
        return super().solve(model, **keywords)

    def _presolve(self, *models: Any, **keywords: Any) -> None:
        self._source = models[0]
        super()._presolve(*models, **keywords)

    def process_output(self, rc: int) -> Any:
        """Add what Pyomo's reader passes over: the sense, and the problem's suffixes."""
        results = super().process_output(rc)
        sides = ["lower_bound", "upper_bound"]
        results.problem.sense = pyo.minimize
        if re.search(rb"^O0 1", Path(self._problem_files[0]).read_bytes(), re.MULTILINE):
            results.problem.sense, sides = pyo.maximize, sides[::-1]
        answer = Path(self._soln_file).read_bytes()
        for suffix, side in zip((b"bestbound", b"bestobj"), sides, strict=True):
            if found := re.search(rb"^suffix .*\n%s\n0 (\S+)$" % suffix, answer, re.MULTILINE):
                setattr(results.problem, side, float(found[1]))
        source, self._source = self._source, None
        if "unknown function" in results.solver.message and (row := _conditional(source)):
            results.solver.message = (
                f"{row} uses Expr_if, which grcfind's own search cannot solve. "
                "Write the two cases as a Disjunction, or name a solver that can with solver=..."
            )
        return results

    def _solve_copy(self, model: Any, keywords: dict[str, Any]) -> Any:
        """Solve the big-M copy of a disjunctive model, and make the results refer to the model's own variables."""
        copy, own = _disjunctive.reformulate(model)
        results = super().solve(copy, **{**keywords, "load_solutions": False})
        symbols = {symbol: own[item] for symbol, item in results._smap.bySymbol.items() if item in own}
        if len(results.solution) and keywords.get("load_solutions", True):
            copy.model().solutions.load_from(results)
            for boolean, original in own.items():
                binary = boolean.get_associated_binary() if boolean.ctype is pyo.BooleanVar else None
                if binary is not None and binary.value is not None and not original.fixed:
                    original.set_value(binary.value > 0.5)
        results._smap = SymbolMap()
        results._smap.addSymbols((item, symbol) for symbol, item in symbols.items())
        for solution in results.solution:
            for values in (solution.variable, solution.constraint):
                for symbol in set(values) - set(symbols):
                    del values[symbol]
        if keywords.get("load_solutions", True):
            model.model().solutions.load_from(results)
            results.solution.clear()
        return results

    def create_command_line(self, executable: str, problem_files: list[str]) -> Any:
        # To Pyomo's ASL interface, the option "solver" is the program to run, and it is not passed on.
        inner = self.options.get("solver")
        self.options["solver"] = "grcfind"
        try:
            command = super().create_command_line(executable, problem_files)
        finally:
            del self.options["solver"]
            if inner is not None:
                self.options["solver"] = inner
        if self._timelimit:  # Pyomo kills the process soon after; an option of the user's comes later, and wins
            command.cmd.insert(command.cmd.index("-AMPL") + 1, f"time_limit={self._timelimit}")
        if inner is not None:
            command.cmd.append(f"solver={inner}")
        command.env.update(_binary.highs_environment())
        return command


def _settle(model: Any) -> Any:
    """Return the results for a model that needs no search, or None."""
    try:
        exported = _pyomo.export(model)
    except InfeasibleConstraintException as error:
        return _results(pyo.TerminationCondition.infeasible, str(error))
    except ValueError:  # Pyomo's own steps may yet make it fit for an .nl file, as they do for complementarity
        return None
    for warning in _pyomo.unused_and_crossed(model, exported):
        log.warning("%s", warning)
    if exported.crossed:
        return _results(pyo.TerminationCondition.infeasible, exported.crossed)
    if exported.columns:
        return None
    results = _results(pyo.TerminationCondition.optimal, "every variable is fixed, and the constraints hold")
    value = 0.0 if exported.objective is None else pyo.value(exported.objective)
    results.problem.lower_bound = results.problem.upper_bound = value
    return results


def _results(condition: Any, message: str) -> Any:
    results = SolverResults()
    results.solver.termination_condition, results.solver.message = condition, message
    results.solver.status = pyo.TerminationCondition.to_solver_status(condition)
    if condition == pyo.TerminationCondition.infeasible:
        log.warning("the model is infeasible: %s", message)
    return results


def _conditional(model: Any) -> str | None:
    """Return the name of the first constraint or objective that holds an Expr_if."""
    if isinstance(model, BlockData):
        for row in model.component_data_objects((pyo.Constraint, pyo.Objective), active=True):
            if any(isinstance(node, Expr_ifExpression) for node in _disjunctive.nodes(row.expr)):
                return str(row.name)
    return None
