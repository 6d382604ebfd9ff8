"""Code that offers a formula to a kernel before working it out by the general rules:

A*x + b   becomes   (kernel and kernel(A, x, b) or (plus(mtimes(A, x), b),))[0]
"""

import ast
from itertools import islice

from numpy import ndarray

from ctlshell.evaluator.compiler.emitter import Emitter, load, packed
from ctlshell.evaluator.kernels.site import Input, Site
from ctlshell.syntax import tree

_MOST_NODES = 2000
_NEVER_IN_A_KERNEL = (tree.String, tree.Handle, tree.Anonymous, tree.Ignored)


def is_worth_a_kernel(emit: Emitter, node: tree.Expression) -> bool:
    """Whether it is arithmetic, brackets or a slice, of parts that may all be numbers."""
    match node:
        case _ if not emit.is_repeated:
            return False
        case tree.Binary("&&" | "||") | tree.Unary(_, tree.Name()):
            return False
        case tree.Brackets(_, ((_,),)):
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


def _names_several(subscript: tree.Expression) -> bool:
    if isinstance(subscript, tree.Literal):
        return tree.is_colon(subscript) or type(subscript.value) is ndarray
    return isinstance(subscript, tree.Range | tree.Brackets)


def _rules_out_a_kernel(part: object) -> bool:
    if isinstance(part, tree.Access | tree.Brackets):
        return part.kind == "{}" or part[1] == ()
    return isinstance(part, _NEVER_IN_A_KERNEL)


def offered(
    emit: Emitter, formula: tree.Expression, inputs: dict[Input, ast.expr], general: ast.expr
) -> ast.expr:
    environment = emit.unit.environment
    key = f"_kernel_{len(environment)}"
    Site(formula, list(inputs), environment, key)
    attempt = ast.BoolOp(ast.And(), [load(key), ast.Call(load(key), list(inputs.values()), [])])
    either = ast.BoolOp(ast.Or(), [attempt, packed([general])])
    return ast.Subscript(either, ast.Constant(0), ast.Load())
