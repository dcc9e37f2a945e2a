"""Writes the generated parts of the docs.

python docs/generate.py             reference.md, and from the settings config.yaml and its schema
python docs/generate.py --config    only the last two
python docs/generate.py --tutorial  also the tutorial's printed output and figures, by running it
"""

import ast
import contextlib
import dataclasses
import functools
import inspect
import io
import re
import sys
import tempfile
import textwrap
from pathlib import Path

import yaml
from pydantic import TypeAdapter

import dhng
from dhng.settings.config import Config
from dhng.settings.section import allowed, plain

DOCS = Path(__file__).resolve().parent
SCHEMA = DOCS.parent / "workflow" / "schemas" / "config.schema.yaml"
# Each section runs from its first name up to the next section's, in the order of dhng._MODULES.
SECTIONS = {
    "simulated_data": "Data",
    "fit": "Estimation",
    "Parameters": "Model parameters",
    "price_options": "Prices",
    "mgf": "The law of returns",
    "log_kernel": "The pricing kernel",
    "InputError": "Errors and warnings",
}
INTRODUCTION = """\
# Reference

This page is made from the docstrings by `python docs/generate.py`. The [guide](library.md) defines the terms.

**What is public.** The public names are those below, as attributes of `dhng`, with the members shown. They
are typed, and later releases keep them working. `from dhng import *` gives them all, and so hides Python's
own `filter`. Whatever must be imported from a submodule, such as `dhng.pricing`, is internal and can change.

**Units.** These hold wherever an entry does not say otherwise.

| Quantity | Unit |
|---|---|
| `days`, `horizon`, `lags` | Trading days |
| Returns | Daily logs, as decimals |
| `rate`, `dividend` | Annual, continuous decimals over 252 trading days, or 365 on a 24/7 market |
| `h` | Tomorrow's physical variance, daily: 1e-4 is a volatility of 16% a year |
| `h_star` | Tomorrow's risk-neutral variance, daily |
| `eta` | Today's ratio of risk-neutral to physical variance |
| `moneyness` | Strike over forward |
| `implied_vol` | An annual decimal |
| `vix`, `market_vol`, `model_vol` | Percent a year, which for an index is its points |
| `sigma_e` | Log volatility: 0.04 is an error of 4% of the volatility |

A result of type `Values` is an array, or a Series with the index of a Series that was passed. A `date` may be
text, such as "2020-03-16".
"""
_WIDTH = 100
_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.M)
_NAMED_BY_TYPE = ("Returns", "Yields")
_LISTS = ("Parameters", "Other Parameters", "Attributes", "Raises", "Warns", *_NAMED_BY_TYPE)


def prose(text):
    """Markdown that shows a docstring's text as it stands, with its `code`."""
    parts = re.split(r"(`[^`]*`)", " ".join(text.split()))
    return "".join(part if part[:1] == "`" else re.sub(r"([*<|\[]|\b_)", r"\\\1", part) for part in parts)


def paragraph(text):
    if text.startswith(" "):
        return f"```text\n{textwrap.dedent(text)}\n```"
    if text.startswith("- "):
        return "\n".join(f"- {prose(item)}" for item in text[2:].split("\n- "))
    return textwrap.fill(prose(text), 120, break_long_words=False, break_on_hyphens=False)


def entries(title, text):
    """A numpydoc section of names, each with its type and an indented meaning, as a table."""
    rows = [f"| {title} | Meaning |", "|---|---|"]
    for entry in re.split(r"\n(?=\S)", text):
        heading, _, meaning = entry.partition("\n")
        names, _, kind = heading.partition(" : ")
        cell = f"`{names.replace(', ', '`, `')}`" if kind or title not in _NAMED_BY_TYPE else prose(names)
        if kind:
            cell += f" ({prose(kind)})"
        rows.append(f"| {cell} | {prose(meaning)} |")
    return "\n".join(rows)


def described(thing):
    """A numpydoc docstring as blocks of Markdown."""
    introduction, *sections = _HEADING.split(inspect.cleandoc(thing.__doc__))
    blocks = [paragraph(text) for text in introduction.strip().split("\n\n")]
    for title, text in zip(sections[::2], sections[1::2], strict=True):
        text = text.strip("\n")
        if title in _LISTS:
            blocks.append(entries(title, text))
        elif title == "Examples":
            blocks.append(f"```pycon\n{text}\n```")
        else:
            blocks += [paragraph(part) for part in text.split("\n\n")]
    return blocks


def definition(thing):
    """From the source, whose spelling of types is the same under every version of Python and pandas."""
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


def signature(name, function):
    """The call with its defaults, and the type of its result."""
    live = inspect.signature(function)
    plain = [each.replace(annotation=each.empty) for each in live.parameters.values() if each.name != "self"]
    call = str(live.replace(parameters=plain, return_annotation=live.empty)).replace(", ", ",\0")
    returned = ast.unparse(definition(function).returns).strip("'")
    # Lines break only after commas.
    line = f"{name}{call} -> {returned}".replace(" ", "\1").replace("\0", " ")
    return "```python\n" + textwrap.fill(line, _WIDTH, subsequent_indent="    ").replace("\1", " ") + "\n```"


def members(cls):
    """Its fields, and its documented properties and methods, with those of its bases in this package."""
    bases = [base for base in reversed(cls.__mro__) if base.__module__.startswith("dhng.")]
    nodes = [node for base in bases for node in definition(base).body]
    fields = [node.target.id for node in nodes if isinstance(node, ast.AnnAssign)]
    methods = [node.name for node in nodes if isinstance(node, ast.FunctionDef) and ast.get_docstring(node)]
    return ([name for name in names if not name.startswith("_")] for names in (fields, methods))


def entry(name):
    thing = getattr(dhng, name)
    if not inspect.isclass(thing):
        return [f"### {name}", signature(f"dhng.{name}", thing), *described(thing)]
    fields, methods = members(thing)
    blocks = [f"### Class {name}", *described(thing)]
    if fields and not all(re.search(rf"\b{field}\b", thing.__doc__) for field in fields):
        blocks.append(paragraph("Its fields are " + ", ".join(f"`{field}`" for field in fields) + "."))
    properties = []
    functions = []
    for method in methods:
        member = inspect.getattr_static(thing, method)
        if isinstance(member, property | functools.cached_property):
            properties.append(f"- `{method}`: {prose(member.__doc__)}")
        elif inspect.isfunction(member):
            functions += [f"#### {name}.{method}", signature(method, member), *described(member)]
    if properties:
        blocks.append("\n".join(properties))
    return blocks + functions


def reference():
    contents = {}
    blocks = []
    for name in (name for names in dhng._MODULES.values() for name in names):
        if name in SECTIONS:
            listed = contents[SECTIONS[name]] = []
            blocks.append(f"## {SECTIONS[name]}")
        blocks += entry(name)
        anchor = f"class-{name}" if inspect.isclass(getattr(dhng, name)) else name
        listed.append(f"[`{name}`](#{anchor.lower()})")
    table = ["| Topic | Names |", "|---|---|", *(f"| {k} | {', '.join(v)} |" for k, v in contents.items())]
    return "\n\n".join([INTRODUCTION.rstrip(), "\n".join(table), *blocks]) + "\n"


def setting_lines(section, indent=""):
    """A section's keys as YAML, each with its meaning and limits. Tolerances come last."""
    schema = TypeAdapter(type(section)).json_schema()
    keys = sorted(dataclasses.fields(section), key=lambda key: key.metadata["tolerance"])
    first_tolerance = next((key for key in keys if key.metadata["tolerance"]), None)
    for key in keys:
        value = getattr(section, key.name)
        rule = schema["properties"][key.name]
        if key is first_tolerance:
            yield f"{indent}# Tolerances for faulty files. They are no conventions of the paper."
        if dataclasses.is_dataclass(value):
            yield f"{indent or chr(10)}{key.name}:  # {value.__doc__.splitlines()[0].rstrip('.')}"
            yield from setting_lines(value, indent + "  ")
            continue
        shown = yaml.safe_dump([plain(value)], default_flow_style=True, sort_keys=False, width=999)[1:-2]
        is_evident = rule.get("type") in ("boolean", "object", "array") or allowed(rule).startswith("text")
        words = re.sub(r"a (whole )?number (from )?", "", allowed(rule))
        limits = "" if is_evident or key.name == "format_version" else f"[{words}]"
        line = f"{indent}{key.name}: {shown}"
        comment = f"{key.metadata['description']} {limits}".strip()
        if len(line + comment) > 116:
            yield from textwrap.wrap(
                comment,
                120,
                break_on_hyphens=False,
                initial_indent=f"{indent}# ",
                subsequent_indent=f"{indent}# ",
            )
            comment = ""
        yield line + (comment and f"  # {comment}")


def default_config():
    head = "# Every setting at its default. docs/generate.py writes this file; see config/README.md."
    return "\n".join([head, *setting_lines(Config())]) + "\n"


def config_schema():
    schema = TypeAdapter(Config).json_schema()
    for section in (schema, *schema["$defs"].values()):
        section["description"] = section["description"].splitlines()[0]
        for key in section["properties"].values():
            key.pop("title", None)
            for end in ("min", "max"):  # some versions of pydantic name a list's limits as they do a text's
                if key.get("type") == "array" and f"{end}Length" in key:
                    key[f"{end}Items"] = key.pop(f"{end}Length")
            if "$ref" in key:
                del key["default"]  # the section's own keys have theirs
    head = "# The settings' JSON Schema, for editors and other programs. docs/generate.py writes this file.\n"
    return head + yaml.safe_dump(schema, sort_keys=False, default_flow_style=None, width=120)


def run_tutorial(text):
    """`text` with what each block of Python prints in the `text` block after it. Figures go to the cwd."""
    names = {}

    def run(block):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(block[2], names)
        output = "\n".join(map(str.rstrip, printed.getvalue().split("\n")))
        return block[1] + (f"\n```text\n{output}```\n" if output else "")

    return re.sub(r"(```python\n(.*?)```\n)(?:\n```text\n.*?```\n)?", run, text, flags=re.S)


def main():
    (DOCS.parent / "config" / "config.yaml").write_text(default_config(), encoding="utf-8", newline="\n")
    SCHEMA.write_text(config_schema(), encoding="utf-8", newline="\n")
    if "--config" in sys.argv:
        return
    (DOCS / "reference.md").write_text(reference(), encoding="utf-8", newline="\n")
    if "--tutorial" in sys.argv:
        page = DOCS / "tutorial.md"
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            page.write_text(run_tutorial(page.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
            for figure in Path().glob("*.png"):
                (DOCS / "tutorial" / figure.name).write_bytes(figure.read_bytes())


if __name__ == "__main__":
    main()
