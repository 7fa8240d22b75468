"""Write the Python reference from the docstrings: `python tools/write_reference.py`. A test checks it."""

import inspect
import re
import textwrap
import typing
from dataclasses import fields, is_dataclass
from pathlib import Path

import sojourn

PATH = Path(__file__).parents[1] / "docs" / "reference.md"
OPENING = """# Python reference

Made from the docstrings. [Command line and Python](command-line.md#python) is the introduction.
The examples use this model:

```python
import sojourn

unit = sojourn.build(
    {"works": "up", "broken": "failed"},
    [("works", "broken", "lam"), ("broken", "works", "mu")],
    parameters={"lam": 0.01, "mu": 0.49},
    measures={"profit": "50*availability - 2*mu"},
)
```
"""


def function_text(name, function):
    about, _, example = inspect.getdoc(function).partition("\n\nExample:\n")
    about, _, arguments = about.partition("\n\nArgs:\n")
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    call = re.sub(
        r"<function quietly.*?>",
        "…",
        str(signature.replace(parameters=bare, return_annotation=signature.empty)),
    )
    listed = re.sub(r"^(\w+): ", r"- `\1`: ", textwrap.dedent(arguments), flags=re.MULTILINE)
    parts = [f"## {name}", f"`{name}{call}`", about, listed, f"```pycon\n{textwrap.dedent(example)}\n```"]
    return "\n\n".join(filter(None, parts))


def reference():
    parts, seen = [OPENING.rstrip()], {sojourn.Model}
    for name in filter(str.islower, sojourn.__all__):
        parts.append(function_text(name, function := getattr(sojourn, name)))
        if is_dataclass(result := typing.get_type_hints(function).get("return")) and result not in seen:
            seen.add(result)
            names = ", ".join(f"`{field.name}`" for field in fields(result))
            parts.append(f"The result has {names}. {inspect.getdoc(result)}")
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PATH.write_text(reference(), encoding="utf-8", newline="\n")
