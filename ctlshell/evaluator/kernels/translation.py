"""From a formula's tree, and the values that it has just met, to a kernel."""

from collections.abc import Callable, Sequence

import numpy as np

from ctlshell.errors import ShellError
from ctlshell.evaluator.kernels import operations, subscripts
from ctlshell.evaluator.kernels.site import Input
from ctlshell.evaluator.kernels.writer import Term, Unsuited, Writer
from ctlshell.evaluator.names import FunctionName
from ctlshell.syntax import tree
from ctlshell.values.ranges import colon
from ctlshell.values.types import Struct, Value


def write_kernel(
    formula: tree.Expression,
    inputs: Sequence[Input],
    values: Sequence[Value],
    miss: Callable[..., None],
) -> Callable[..., tuple[Value] | None] | None:
    """None if the formula is unsuited, or is about to fail: the general code words the error."""
    writer = Writer(miss)
    given = {key: writer.parameter(value) for key, value in zip(inputs, values)}
    try:
        return writer.finish(_Translation(writer, given).term(formula))
    except (Unsuited, ShellError, ArithmeticError, TypeError, ValueError, RecursionError):
        return None


class _Translation:
    def __init__(self, writer: Writer, given: dict[Input, Term]) -> None:
        self._writer = writer
        self._given = given
        self._indexed: list[tuple[Term, int, int]] = []  # what an `end` would stand for

    def term(self, node: tree.Expression) -> Term:
        writer = self._writer
        if given := self._input(node):
            return self._call(given, ()) if type(given.sample) is FunctionName else given
        match node:
            case tree.Literal(value):
                return writer.constant(value)
            case tree.Group(inner):
                return self.term(inner)
            case tree.Unary(symbol, operand):
                return operations.unary(writer, symbol, self.term(operand))
            case tree.Binary(symbol, left, right) if symbol not in ("&&", "||"):
                return operations.binary(writer, symbol, self.term(left), self.term(right))
            case tree.Brackets("[]", rows) if rows:
                joined = [operations.concatenation(writer, self._terms(row), 1) for row in rows]
                return operations.concatenation(writer, joined, 0)
            case tree.Range(start, step, stop):
                limits = self._terms((start, step, stop))
                return writer.call(colon, *map(writer.check, limits))
            case tree.End() if self._indexed:
                return subscripts.end(writer, *self._indexed[-1])
            case tree.Access(".", target, (tree.Literal(str(name)),)):
                return self._field(self.term(target), name)
            case tree.Access("()", target, arguments) if arguments:
                owner = self._input(target) or self.term(target)
                if type(owner.sample) is FunctionName:
                    return self._call(owner, arguments)
                return self._part(owner, arguments)
        raise Unsuited

    def _input(self, node: tree.Expression) -> Term | None:
        if id(node) not in self._given and isinstance(node, tree.Name):
            return self._given[node.name]
        return self._given.get(id(node))

    def _terms(self, nodes: Sequence[tree.Expression]) -> list[Term]:
        return [self.term(node) for node in nodes]

    def _field(self, owner: Term, name: str) -> Term:
        if type(owner.sample) is not Struct or name not in owner.sample.fields:
            raise Unsuited
        writer = self._writer
        writer.require(writer.type_test(owner))
        code = writer.let(f"{owner.name}.fields[{writer.refer(name)}]")
        return Term(owner.sample.fields[name], code, is_checked=False)

    def _call(self, named: Term, nodes: Sequence[tree.Expression]) -> Term:
        """Of a builtin's shortcut, the only kind of function that is known to have no effects."""
        writer, function = self._writer, named.sample.function
        if function is None:
            raise Unsuited
        writer.require(
            f"{named.name} is {writer.refer(named.sample)}"
            f" and {named.name}.function is {writer.refer(function)}"
        )
        arguments = [writer.check(term) for term in self._terms(nodes)]
        shortcut = function.shortcut_for([argument.sample for argument in arguments])
        if shortcut is None:
            raise Unsuited
        return writer.check(writer.call(shortcut, *arguments))

    def _part(self, array: Term, nodes: Sequence[tree.Expression]) -> Term:
        if type(array.sample) is not np.ndarray:
            raise Unsuited
        terms = []
        for position, node in enumerate(nodes):
            self._indexed.append((array, position, len(nodes)))
            terms.append(self._span(node) if isinstance(node, tree.Range) else self.term(node))
            self._indexed.pop()
        return subscripts.part(self._writer, array, terms)

    def _span(self, node: tree.Range) -> Term:
        writer = self._writer
        first, step, last = limits = self._terms((node.start, node.step, node.stop))
        if not all(type(limit.sample) is float for limit in limits):
            raise Unsuited
        sample = colon(first.sample, step.sample, last.sample)
        is_slice = step.is_constant and abs(step.sample) == 1 and np.size(sample) > 1
        if is_slice and last.sample.is_integer():
            return subscripts.Span(sample, first, last)
        return writer.call(colon, *map(writer.check, limits))
