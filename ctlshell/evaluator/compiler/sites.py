"""Code that offers a formula or a loop to a kernel, before running it by the general rules:

A*x + b   becomes   (kernel and kernel(A, x, b) or (plus(mtimes(A, x), b),))[0]
"""

import ast
from itertools import islice

from numpy import ndarray

from ctlshell.evaluator.compiler.emitter import VARIABLES, Emitter, load, packed
from ctlshell.evaluator.kernels.site import FormulaSite, Input, LoopSite, Site
from ctlshell.syntax import tree

_MOST_NODES = 2000
_NEVER_IN_A_KERNEL = (tree.String, tree.Handle, tree.Anonymous, tree.Ignored)


def is_worth_a_kernel(emit: Emitter, node: tree.Expression) -> bool:
    """Whether it is arithmetic, brackets or a slice, of parts that may all be numbers."""
    match node:
        case _ if not emit.is_repeated:
            return False
        case tree.Binary("&&" | "||") | tree.Unary(_, tree.Name()) | tree.Brackets(_, ((_,),)):
            return False
        case tree.Access("()", tree.Name(name)) if not emit.is_likely_variable(name):
            return False
        case tree.Access("()", _, subscripts):
            if not any(map(_names_several, subscripts)):
                return False
        case _ if not isinstance(node, tree.Binary | tree.Unary | tree.Brackets):
            return False
    parts = list(islice(tree.walk(node), _MOST_NODES))
    return len(parts) < _MOST_NODES and not any(map(_rules_out_a_kernel, parts))


def may_call(emit: Emitter, node: tree.Expression) -> bool:
    for part in tree.walk(node):
        if type(part) is tree.Name and not emit.is_likely_variable(part.name):
            return True
        is_applied = type(part) is tree.Access and part.kind == "()"
        if is_applied and not any(map(_names_several, part.subscripts)):
            return True
    return False


def _names_several(subscript: tree.Expression) -> bool:
    if isinstance(subscript, tree.Literal):
        return tree.is_colon(subscript) or type(subscript.value) is ndarray
    return isinstance(subscript, tree.Range | tree.Brackets)


def _rules_out_a_kernel(part: object) -> bool:
    match part:
        case tree.Access("{}") | tree.Brackets("{}") | tree.Brackets(_, ()):
            return True
    return isinstance(part, _NEVER_IN_A_KERNEL)


def offered(
    emit: Emitter, formula: tree.Expression, inputs: dict[Input, ast.expr], general: ast.expr
) -> ast.expr:
    site = FormulaSite(emit.unit.environment, formula, list(inputs))
    either = ast.BoolOp(ast.Or(), [_attempt(site, *inputs.values()), packed([general])])
    return ast.Subscript(either, ast.Constant(0), ast.Load())


def loop_attempt(
    emit: Emitter, loop: tree.For | tree.While, rest: ast.expr, windows: list[ast.expr]
) -> ast.expr | None:
    """A test that is true once a kernel has finished the loop; None if none ever could."""
    if not all(map(_may_be_in_a_kernel, loop.body)):
        return None
    return _attempt(LoopSite(emit.unit.environment, loop), load(VARIABLES), rest, *windows)


def _may_be_in_a_kernel(statement: tree.Statement) -> bool:
    if isinstance(statement, tree.Assignment):
        is_plain = not (statement.is_multiple or statement.echo)
        return is_plain and not any(map(_rules_out_a_kernel, tree.walk(statement)))
    return isinstance(statement, tree.If | tree.For | tree.Jump)


def _attempt(site: Site, *arguments: ast.expr) -> ast.expr:
    return ast.BoolOp(ast.And(), [load(site.key), ast.Call(load(site.key), list(arguments), [])])
