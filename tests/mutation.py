"""Breaking a copy of the source, to show that a check can fail."""

import ast


def rewrite_returns(source, function, template):
    """Put everything that `function` returns through `template`."""
    tree = ast.parse(source.read_text(encoding="utf-8"))
    (target,) = (n for n in tree.body if isinstance(n, ast.FunctionDef) and n.name == function)
    for node in ast.walk(target):
        if isinstance(node, ast.Return):
            node.value = ast.parse(template.format(ast.unparse(node.value)), mode="eval").body
    source.write_text(ast.unparse(tree), encoding="utf-8")
