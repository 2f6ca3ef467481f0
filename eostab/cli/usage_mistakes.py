"""Mistakes in a command line that click would pass over, or would blame on something else."""

import os
import re
from copy import copy

import click

_PAIR = re.compile(r"[\w-]+[=:][-+.\d][^/]*")
_WORDS = re.compile(r"\w[\w,]*")


def refuse_usage_mistakes(command: click.Command, name: str, arguments: list[str], parent: click.Context) -> None:
    ctx = click.Context(command, parent, name)
    one_valued = [param for param in command.params if isinstance(param, click.Option) and not param.multiple]
    _refuse_split_lists(ctx, arguments)

    # click keeps only an option's last value, so parse with a copy of the command that keeps them all.
    collector = copy(command)
    collector.params = [copy(param) for param in one_valued]
    for param in collector.params:
        param.multiple = True
    collector.params += [param for param in command.params if param not in one_valued]
    try:
        given, rest, _ = collector.make_parser(ctx).parse_args(list(arguments))
    except click.UsageError:
        return  # The real parse will say so.
    for option in one_valued:
        _refuse_conflict(ctx, option, given.get(option.name or "", []))
    if isinstance(command, click.Group) and rest and (inner := command.get_command(ctx, rest[0])):
        refuse_usage_mistakes(inner, rest[0], rest[1:], ctx)


def _refuse_conflict(ctx: click.Context, option: click.Option, values: list[object]) -> None:
    for value in values[1:]:
        if option.type_cast_value(ctx, value) != option.type_cast_value(ctx, values[0]):
            if option.secondary_opts:
                ctx.fail(f"{option.opts[0]} contradicts {option.secondary_opts[0]}")
            name = next((name for name in option.opts if name.startswith("--")), option.opts[0])
            first, second = (" ".join(one) if isinstance(one, tuple) else one for one in (values[0], value))
            ctx.fail(f"{name} is given as {first!r} and as {second!r}; give it once")


def _refuse_split_lists(ctx: click.Context, arguments: list[str]) -> None:
    """In `-x c12=0.5 o16=0.5` the second item would be taken for a file."""
    lists = {name: param for param in ctx.command.params if ",..." in (param.metavar or "") for name in param.opts}
    for name, value, after in zip(arguments, arguments[1:], arguments[2:], strict=False):
        if name in lists and not os.path.lexists(after):
            # A word after a composition may be the quantity to plot.
            is_word = lists[name].name != "composition" and _WORDS.fullmatch(after)
            if is_word or (_PAIR.fullmatch(after) and not after.startswith("-")):
                ctx.fail(
                    f"{after!r} is not a file; if it belongs to {name}, join the items with a comma and no space: "
                    f"{name} {value.rstrip(',')},{after.rstrip(',')}"
                )
