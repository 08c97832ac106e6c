"""SolverFactory("grcfind")."""

import json
import re
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.tempfiles import TempfileManager
from pyomo.core.base.block import BlockData
from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.expr import Expr_ifExpression
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.core.kernel.suffix import import_suffix_generator
from pyomo.opt import SolverResults
from pyomo.opt.solver import SystemCallSolver
from pyomo.repn.plugins.nl_writer import set_pyomo_amplfunc_env
from pyomo.solvers.plugins.solvers.ASL import ASL

from . import _answer, _binary, _components, _pyomo, _transformation
from ._files import log


@pyo.SolverFactory.register("grcfind", doc="Strengthen a nonconvex MINLP, and solve it or hand it to an AMPL solver.")
class Grcfind(ASL):
    """Drives ``grcfind STUB -AMPL``. The option ``solver`` names the AMPL solver that gets the stronger model."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{**keywords, "type": "grcfind"})
        self._export: _pyomo.Export | None = None
        self._wants_prices = False

    def _default_executable(self) -> str | None:
        return _binary.find()

    def solve(self, *models: Any, **keywords: Any) -> Any:
        if len(models) != 1 or not (isinstance(models[0], BlockData) or _components.is_kernel(models[0])):
            return super().solve(*models, **keywords)
        model = models[0]
        limit = {**self.options, **(keywords.get("options") or {})}.get("time_limit", keywords.get("timelimit"))
        _transformation.refresh(model, {"time_limit": limit} if limit else {})
        self._wants_prices = not {"dual", "rc"}.isdisjoint([*_imported(model), *keywords.get("suffixes", ())])
        try:  # added rows would take over part of the duals
            exported = _pyomo.export(model, with_added_rows=not self._wants_prices)
        except _pyomo.Infeasible as error:
            return _results(pyo.TerminationCondition.infeasible, str(error))
        if (results := _settle(model, exported)) is not None:
            return results
        self._export = exported
        try:
            results = super().solve(model, **keywords)
        finally:
            self._export = None
        if self._load_solutions and (duals := _imported(model).get("dual")):
            # A constraint whose variables are all fixed is in no file.
            rows = (row for row in _components.restrictions(model) if hasattr(row, "body") and row not in duals)
            duals.update([(row, 0.0) for row in rows])
        return results

    def _presolve(self, *models: Any, **keywords: Any) -> None:
        """Pass over ASL's step for complementarity, which changes the model."""
        self._instance = None
        SystemCallSolver._presolve(self, *models, **keywords)

    def _convert_problem(self, models: Any, problem_format: Any, *others: Any, **keywords: Any) -> Any:
        """Write the export in place of Pyomo's file, and tie its symbols to the model's own components."""
        if self._export is None:
            return super()._convert_problem(models, problem_format, *others, **keywords)
        path = Path(TempfileManager.create_tempfile(suffix=".pyomo.nl"))
        self._export.write(path)
        for names in (".row", ".col"):
            TempfileManager.add_tempfile(str(path.with_suffix(names)))
        set_pyomo_amplfunc_env(self._export.libraries)
        symbols = SymbolMap()
        for symbol, component in _answer.symbols(self._export).items():
            if component is not None and id(component) not in symbols.byObject:
                symbols.addSymbol(component, symbol)
        if _components.is_kernel(models[0]):
            setattr(models[0], "._symbol_maps", {id(symbols): symbols})
        else:
            if not hasattr(models[0], "solutions"):  # a block in a model
                models[0].solutions = ModelSolutions(models[0])
            models[0].solutions.add_symbol_map(symbols)
        return (str(path),), problem_format, id(symbols)

    def process_output(self, rc: int) -> Any:
        """Add what Pyomo's reader passes over: the sense, and the problem's suffixes."""
        results = super().process_output(rc)
        results.solver.message = results.solver.message.replace("\\x3a", ":")  # the reader escapes colons
        sides = ["lower_bound", "upper_bound"]
        results.problem.sense = pyo.minimize
        if re.search(rb"^O0 1", Path(self._problem_files[0]).read_bytes(), re.MULTILINE):
            results.problem.sense, sides = pyo.maximize, sides[::-1]
        answer = Path(self._soln_file).read_bytes()
        for suffix, side in zip((b"bestbound", b"bestobj"), sides, strict=True):
            if found := re.search(rb"^suffix .*\n%s\n0 (\S+)$" % suffix, answer, re.MULTILINE):
                setattr(results.problem, side, float(found[1]))
        if self._export is None:
            return results
        for solution in results.solution:
            if self._load_solutions:
                _answer.set_booleans(solution, self._export)
            _answer.keep_own(solution, self._export)
        written = self._result_path().read_text("utf-8") if self._result_path().exists() else "{}"
        _answer.explain(results, result := json.loads(written), self._export)
        if result.get("no_duals") and self._wants_prices:
            log.warning("there are no duals: %s", result["no_duals"])
        if "unknown function" in results.solver.message and (row := _conditional(self._export)):
            results.solver.message = (
                f"{row} uses Expr_if, which grcfind's own search cannot solve. "
                "Write the two cases as a Disjunction, or name a solver that can with solver=..."
            )
        return results

    def _result_path(self) -> Path:
        return Path(self._problem_files[0]).with_suffix(".json")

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
        if self._export is not None:
            TempfileManager.add_tempfile(str(self._result_path()), exists=False)
            command.cmd.append(f"result={self._result_path()}")
        if inner is not None:
            command.cmd.append(f"solver={inner}")
        command.env.update(_binary.highs_environment())
        return command


def _imported(model: Any) -> dict[str, Any]:
    """Return the suffixes that the model asks a solver for."""
    if _components.is_kernel(model):
        return {suffix.storage_key: suffix for suffix in import_suffix_generator(model, descend_into=False)}
    return dict(active_import_suffix_generator(model))


def _settle(model: Any, exported: _pyomo.Export) -> Any:
    """Return the results for a model that needs no search, or None."""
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
    _answer.attach(results, None, [])
    results.solver.termination_condition, results.solver.message = condition, message
    results.solver.status = pyo.TerminationCondition.to_solver_status(condition)
    if condition == pyo.TerminationCondition.infeasible:
        log.warning("the model is infeasible: %s", message)
    return results


def _conditional(exported: _pyomo.Export) -> str | None:
    """Return the name of the first constraint or objective that holds an Expr_if."""
    for label, row in (exported.rows | exported.objectives).items():
        if any(isinstance(node, Expr_ifExpression) for node in _components.nodes(getattr(row, "expr", None))):
            return label
    return None
