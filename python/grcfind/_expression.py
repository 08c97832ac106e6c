"""Reads grcfind's rows into a modelling library's expressions. The text is parsed, never executed."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

from ._binary import GrcfindError

Functions = Mapping[str, Callable[..., Any]]

_TOKEN = re.compile(r"`(?:[^`]|``)*`|[^\W\d]\w*|[\d.]+(?:[eE][-+]?\d+)?|[=<>]=|\S")


def functions_of(library: Any) -> Functions:
    """Return those functions of one argument that a module has under their usual names."""
    names = "exp log log10 sqrt sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh floor ceil".split()
    return {name: getattr(library, name) for name in names if hasattr(library, name)}


def expression(text: str, variables: Mapping[str, Any], functions: Functions) -> Any:
    parser = _Parser(text, variables, functions)
    value = parser.sum()
    parser.expect("")
    return value


def row(text: str, variables: Mapping[str, Any], functions: Functions) -> tuple[float | None, Any, float | None]:
    """Return a row's lower side, body and upper side."""
    parser = _Parser(text, variables, functions)
    left, relation, right = parser.sum(), parser.take("==", "<=", ">="), parser.sum()
    if not relation:
        raise GrcfindError(f"{text!r} is not a row")
    if relation == "<=" and parser.take("<="):
        result = (left, right, parser.sum())
    else:
        body, side = (left, right) if isinstance(right, (int, float)) else (left - right, 0)
        result = (None if relation == "<=" else side, body, None if relation == ">=" else side)
    parser.expect("")
    return result


def value(text: str, point: Mapping[str, float]) -> float:
    """Return an expression's value. Raise ArithmeticError or ValueError where it has none."""
    result = expression(text, point, {**functions_of(math), "abs": abs})
    if isinstance(result, complex):
        raise ValueError(f"{text!r} is not real")
    return float(result)


def mentions(text: str) -> tuple[set[str], set[str]]:
    """Return the variables in a text, and the functions that it needs."""
    tokens = [*_TOKEN.findall(text), ""]
    variables, functions = set(), set()
    for token, following in zip(tokens, tokens[1:], strict=False):
        if re.match(r"`|[^\W\d]", token) and following == "(":
            functions.add("abs" if token in ("min", "max") else token)
        elif re.match(r"`|[^\W\d]", token):
            variables.add(_unquote(token))
    return variables, functions


def readable(text: str) -> str:
    """Return a row with short numbers and unquoted names, for the eye alone."""

    def shown(token: re.Match[str]) -> str:
        return f"{float(token[0]):.5g}" if re.match(r"\.?\d", token[0]) else _unquote(token[0])

    return _TOKEN.sub(shown, text)


def quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def _unquote(token: str) -> str:
    return token[1:-1].replace("``", "`") if token.startswith("`") else token


class _Parser:
    def __init__(self, text: str, variables: Mapping[str, Any], functions: Functions) -> None:
        self.text, self.variables, self.functions = text, variables, functions
        self.tokens: list[str] = ["", *reversed(_TOKEN.findall(text))]

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def expect(self, wanted: str) -> None:
        if self.tokens.pop() != wanted:
            raise GrcfindError(f"cannot read {self.text!r}")

    def sum(self) -> Any:
        value = self.product()
        while sign := self.take("+", "-"):
            value = value + self.product() if sign == "+" else value - self.product()
        return value

    def product(self) -> Any:
        value = self.power()
        while sign := self.take("*", "/"):
            value = value * self.power() if sign == "*" else value / self.power()
        return value

    def power(self) -> Any:
        if sign := self.take("+", "-"):
            return -self.power() if sign == "-" else self.power()
        base = self.operand()
        return base ** self.power() if self.take("^") else base

    def operand(self) -> Any:
        token = self.tokens.pop()
        if token == "(":
            value = self.sum()
            self.expect(")")
            return value
        if re.match(r"[\d.]", token):
            return int(token) if token.isdigit() else float(token)
        if token in self.functions and self.take("("):
            arguments = [self.sum()]
            while self.take(","):
                arguments.append(self.sum())
            self.expect(")")
            return self.functions[token](*arguments)
        if token in ("min", "max") and self.take("("):
            return self.extreme(1 if token == "max" else -1)
        name = _unquote(token)
        if name not in self.variables:
            raise GrcfindError(f"cannot express {token!r} of {self.text!r}")
        return self.variables[name]

    def extreme(self, sign: int) -> Any:
        """The libraries know abs, but not min and max."""
        value = self.sum()
        while self.take(","):
            other = self.sum()
            value = (value + other + sign * abs(value - other)) / 2
        self.expect(")")
        return value
