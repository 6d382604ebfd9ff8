"""A kernel gives the very bits that the general code gives, and has no effects of its own."""

import os
import random

import pytest

from ctlshell.builtins import table
from ctlshell.evaluator.compiler import sites
from ctlshell.evaluator.kernels import places, site
from ctlshell.evaluator.kernels.listing import Listing

SETUP = """
a = 1.5; b = -2; n = 2; z = 1 + 2i; t = true; x = [1; -2; 0.3]; y = [0.5; 3; 7]; r = [2 0.1 -1];
A = [2 1 0.3; -1 3 1; 0.7 0 4]; S = [2 1; 1 3]; L = sin((1:3)' * (1:20)); w = cos(1:50);
T = reshape(sqrt(1:45), 3, 3, 5); p.g = 0.7; p.x = [4; 5; 6]; c = ':'; seen = {};
"""
# The parts of a formula, by size. Those in braces stand for smaller formulas of that size.
PARTS = {
    "number": [
        "a", "b", "k", "t", "z", "2", "0.1", "pi", "p.g", "w(k)", "w(end-k)", "x(n)", "x(end)",
        "L(2, k)", "T(1, n, 3)", "A(2)", "A(k)", "p.x(2)", "numel(w)", "size(L, 2)",
        "{number} + {number}", "{number}*{number}", "{number}/{number}", "-{number}",
        "{number}^2", "{number}^3", "{number}^0.5", "{number}^n", "{number} > {number}",
        "sin({number})", "sqrt({number})", "abs({number})", "mod({number}, 3)", "~{number}",
        "max({number}, {number})", "{column}'*{column}", "norm({column})", "max({column})",
    ],
    "column": [
        "x", "y", "r'", "p.x", "L(:, k)", "L(c, k)", "A(n, :)'", "w(k:k+2)'", "w(k+2:-1:k)'",
        "x([3 1 2])", "r(:)", "T(:, n, 2)", "zeros(3, 1)", "[1; 0; -0]", "y(end:-1:1)",
        "{column} + {column}", "{column} - {number}", "{number}*{column}", "{column}/{number}",
        "{column}.*{column}", "{column}./{column}", "{column}.^2", "{column}.^3", "-{column}",
        "{matrix}*{column}", "{matrix}\\{column}", "[{number}; {number}; {number}]",
        "[{number}; x(1:n)]", "[S\\x(2:3); {number}]", "abs({column})", "max({column}, {number})",
        "{column} > {number}",
    ],
    "matrix": [
        "A", "A'", "eye(3)", "T(:, :, n)", "L(:, k:k+2)", "[S, x(1:2); r]", "{matrix}*{matrix}",
        "{matrix} - {matrix}", "{column}*{column}'", "{column} + r", "{number}*{matrix}",
        "{matrix}/{matrix}", "inv({matrix})", "{matrix}^2", "[{column}, {column}, y]",
        "L*(L' + {number})",
    ],
}  # fmt: skip
UPSETS = [
    "a = 0", "a = NaN", "a = -Inf", "a = 1e308", "a = 1i", "a = [1 2 3]", "a = int8(3)", "b = []",
    "b = 'b'", "n = 3", "n = 0", "n = 1.5", "n = 9", "n = [1 2]", "z = -z'", "z = 2", "t = false",
    "x = x'", "x = [1; 2]", "x(2) = NaN", "x(1) = 1i", "x = single(x)", "y = y > 1", "y(:) = 0",
    "A(1) = 9", "A = ones(3)", "A = A'", "S = [1 1; 1 1]", "L(:, 5:end) = []", "L(4, 1) = 1",
    "L(1, :) = k", "w = w'", "w = [w; w]", "w(end+1) = 1", "T = T(:, :, 1)", "p.g = [1 2]",
    "p = [p p]", "c = 2", "pi = 3", "sin = [5 6 7]", "clear a", "x = @(varargin) 1",
]  # fmt: skip


def formula(rng, size, depth):
    part = rng.choice([part for part in PARTS[size] if ("{" in part) == (depth > 0)])
    pieces = part.replace("}", "{").split("{")
    pieces[1::2] = [f"({formula(rng, inner, rng.randrange(depth))})" for inner in pieces[1::2]]
    return "".join(pieces)


def program(rng):
    lines = [
        f"try, seen{{end+1}} = {formula(rng, rng.choice(list(PARTS)), rng.randint(0, 3))};"
        " catch problem, seen{end+1} = problem.message; end"
        for _ in range(12)
    ]
    upsets = [f"if k == {k}, try, {rng.choice(UPSETS)}; end, end" for k in (3, 4, 5, 5, 7)]
    return "\n".join(["clear", SETUP, "for k = 1:8", *upsets, *lines, "end"])


@pytest.fixture
def kernels(monkeypatch):
    """The kernels written so far. Each is written at its second chance."""
    written, function = [], Listing.function

    def noted(*arguments, **helpers):
        written.append(function(*arguments, **helpers))
        return written[-1]

    monkeypatch.setattr(site, "PATIENCE", (2, 2, 3, 99))
    monkeypatch.setattr(Listing, "function", noted)
    return written


def do_without_kernels(monkeypatch):
    monkeypatch.setattr(sites, "offered", lambda *arguments: arguments[-1])
    monkeypatch.setattr(sites, "loop_attempt", lambda *arguments: None)


def test_random_formulas_agree(shell, monkeypatch, kernels, described):
    rng = random.Random(0)
    programs = [program(rng) for _ in range(int(os.environ.get("RANDOM_PROGRAMS", 300)) // 5)]

    def run(text):
        printed = shell(text)  # the warnings
        return [*map(described, shell["seen"].elements()), printed]

    results = list(map(run, programs))
    assert len(kernels) > 8 * len(programs)
    do_without_kernels(monkeypatch)
    for text, quick in zip(programs, results):
        for step, (one, other) in enumerate(zip(quick, run(text), strict=True)):
            assert one == other, f"{text}\nresult {step}: {text.splitlines()[-13 + step % 12]}"


TARGETS = {
    "number": [
        "a", "b", "p.g", "w(k)", "w(k+1)", "w(3)", "L(2, k+1)", "x(2)", "x(n)", "p.x(1)", "r(n)",
        "T(1, n, 3)",
    ],
    "column": ["x", "y", "p.x", "L(:, k)", "L(:, k+1)", "w(k:k+2)", "A(n, :)", "T(:, n, 2)"],
    "matrix": ["A", "T(:, :, n)", "L(:, k:k+2)"],
}  # fmt: skip
ASIDES = [
    "seen{end+1} = L", "seen{end+1} = w", "held = p", "held = w(:)", "k = k + 1", "break",
    "continue",
]  # fmt: skip
# Each reads a value after the place that it came from has changed.
SEQUENCES = [
    "x = p.x; p.x(n) = k; a = x(n);", "y = L(:, k); L(1, k) = k; b = y(1);",
    "x = r'; r(1) = k; b = x(1) + r(1);", "a = w(k); w(k) = a + 1; b = w(k);",
    "held = a; a = b; b = held;", "y = x; x(1) = k; a = y(1);", "w(k:k+2) = w(k+2:-1:k);",
    "a = sum(w); w(2) = k; b = sum(w);", "x = A*p.x; p.x(3) = -k; y = A*p.x;",
]  # fmt: skip


def statement(rng, depth):
    def block():
        return " ".join(statement(rng, depth - 1) for _ in range(rng.randint(1, 2)))

    def test():
        rare = f"k == {rng.randint(3, 14)}"
        return rng.choice([rare, rare, "mod(k, 2)", "a > b", "k > 5 && w(k-5) < 0", "~t | k > 9"])

    size = rng.choice(["number", *TARGETS])
    match rng.randrange(12) if depth else None:
        case 0:
            return f"if {test()}, {block()} end,"
        case 1:
            return f"if {test()}, {block()} elseif {test()}, {block()} else, {block()} end,"
        case 2:
            return f"for n = {rng.choice(['1:3', '2:-1:1', '1:mod(k, 3)'])}, {block()} end,"
        case 3:
            return f"if {test()}, {rng.choice(ASIDES)}; end,"
        case 4:
            return f"if k == {rng.randint(4, 14)}, {rng.choice(UPSETS)}; end,"
        case 5 | 6:
            return rng.choice(SEQUENCES)
    value = formula(rng, size, rng.randint(0, 2))
    return f"{rng.choice(TARGETS[size])} = {value if rng.random() < 0.2 else f'sin({value})'};"


def loop(rng):
    head = rng.choice(["for k = 1:16", "for k = 1:16", "k = 0; while k < 16, k = k + 1;"])
    body = "\n".join(statement(rng, 2) for _ in range(rng.randint(1, 5)))
    start = rng.choice(["held = 0;", "held = {w, L, T, p};", "held = L';"])
    guarded = f"try\n{head}\n{body}\nend\ncatch problem, disp(problem.message); end"
    return f"clear\n{SETUP}{start}\n{guarded}"


def test_random_loops_agree(shell, monkeypatch, kernels, described):
    rng = random.Random(0)
    programs = [loop(rng) for _ in range(int(os.environ.get("RANDOM_PROGRAMS", 300)))]
    taken_back, leave = [], places.leave
    monkeypatch.setattr(
        places, "leave", lambda *given: [taken_back.append(bool(given[-1])), leave(*given)]
    )

    def run(text):
        printed, variables = shell(text), shell.session.interpreter.base.variables
        return printed, {
            name: described(variables[name]) for name in variables.keys() - {"problem"}
        }

    results = list(map(run, programs))
    assert len(taken_back) > len(programs) and sum(taken_back) > len(programs) / 10
    do_without_kernels(monkeypatch)
    for text, quick in zip(programs, results):
        assert run(text) == quick, text


def test_an_interrupt_leaves_whole_rounds(shell, kernels, monkeypatch):
    def interrupted(counter):
        if counter == 7:
            raise KeyboardInterrupt
        return 0.0

    entry = table.find("sin")
    monkeypatch.setattr(entry, "shortcuts", entry.shortcuts._replace(scalar=interrupted))
    with pytest.raises(KeyboardInterrupt):
        shell("y = zeros(1, 9); n = 0; for k = 1:9, n = n + 1; y(k) = n; z = sin(k); end")
    assert (shell["n"], shell["y"].tolist()) == (6, [[1, 2, 3, 4, 5, 6, 0, 0, 0]])


def test_a_branch_that_never_runs_does_nothing(shell, kernels):
    rare = "if k < 0, hits(k) = 1; elseif k > 99, s = sum(1:1e9); elseif ~k, z = [0 0; 0 0]\\z; end"
    assert shell(f"s = 0; z = [1; 1]; for k = 1:20, s = s + k; {rare}, end") == ""
    assert kernels
    assert shell["s"] == 210


def test_a_function_gets_kernels_once_it_is_called_often(shell, kernels):
    shell("function y = turned(x), persistent n, n = [n 1]; y = [x(2); numel(n) - x(1)]; end")
    shell("x = [0; 0]; for k = 1:200, x = turned(x); end")
    assert not kernels
    shell("for k = 201:400, x = turned(x); end")
    assert kernels
    assert shell["x"].tolist() == [[200], [200]]


def test_random_numbers_are_drawn_once(shell, kernels):
    shell("rng(1); s = 0; for k = 1:9, s = s/2 + [rand; randn]*sqrt(4 - k); end; a = rand;")
    shell("rng(1); for k = 1:9, rand; randn; end; b = rand;")
    assert kernels
    assert shell["a"] == shell["b"]


def test_a_slice_does_not_follow_its_array(shell, kernels):
    shell("X = zeros(2, 40); for k = 1:5, c = X(:, k); r = X(1, k:k+1)'; X(:, k) = 7; end")
    assert kernels
    assert shell["c"].tolist() == shell["r"].tolist() == [[0], [0]]


def test_a_function_file_can_replace_a_builtin(shell, kernels, tmp_path):
    shell("f = @(x) [sin(x), 1]; for k = 1:5, y = f(k); end")
    (tmp_path / "sin.m").write_text("function y = sin(x)\ny = 42;\nend")
    shell("y = f(1);")
    assert kernels
    assert shell["y"].tolist() == [[42, 1]]


def test_the_users_numbers_and_names_stay_out_of_the_text(shell, kernels):
    shell("gain.secret = 2; for k = 1:3, y = [gain.secret*k + 12345.5; 1]; end")
    for code in (kernel.__code__ for kernel in kernels):
        assert not {"gain", "secret", 12345.5} & {
            *code.co_consts,
            *code.co_names,
            *code.co_varnames,
        }
    assert kernels
