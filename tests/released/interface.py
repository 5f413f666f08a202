"""Describe the public interface as plain data. `python -m tests.released.interface` prints it."""

import importlib
import inspect
import json
import tempfile

import gymnasium as gym
import typer

import pathlearn
from pathlearn.agents.catalog import AGENTS
from pathlearn.agents.registry import default_settings
from pathlearn.cli.app import app
from pathlearn.envs.registry import WORLDS
from pathlearn.experiments import compare
from pathlearn.support.options import options_of

PACKAGES = ("", ".agents", ".cli", ".envs", ".experiments", ".graph", ".planners")


def exported():
    for package in PACKAGES:
        module = importlib.import_module(f"pathlearn{package}")
        for name in module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)


def parameters(function):
    """Those that can be given by position keep their places."""
    found = []
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            found.append(f"{each.name}=")
            found += [f"{place}:{each.name}"] * (each.kind is not each.KEYWORD_ONLY)
    return found


def describe():
    """For each public thing, the set of what a program may rely on."""
    found = {}
    for name, thing in exported():
        if not inspect.isclass(thing):
            found[name] = parameters(thing)
            continue
        ours = [each for each in thing.__mro__ if each.__module__.startswith("pathlearn")]
        members = {member for each in ours for member in vars(each) if member[0] != "_"}
        found[name] = [*members, *getattr(thing, "_fields", ())]
        if inspect.isfunction(thing.__init__):
            found[name] += parameters(thing.__init__) + [f"{each}=" for each in options_of(thing)]
        for member in members:
            if inspect.isfunction(method := getattr(thing, member)) or inspect.ismethod(method):
                found[name] += [f"{member}({each})" for each in parameters(method)]
    for name, command in typer.main.get_command(app).commands.items():
        found[f"command {name}"] = [
            flag for each in command.params for flag in each.opts + each.secondary_opts
        ]
    found |= {f"agent {name}": list(default_settings(name)) for name in AGENTS}
    found["worlds"] = list(WORLDS)
    found["env ids"] = [each for each in gym.registry if each.startswith("pathlearn/")]
    found["task"] = list(vars(pathlearn.make_env("arena").unwrapped.task))
    with tempfile.TemporaryDirectory() as folder:
        comparison = compare("arena", ["nnbf"], 1, steps=100, out=folder)
    found["comparison"] = list(comparison)
    found["comparison result"] = list(comparison["results"][0])
    found["comparison summary"] = list(comparison["summary"][0])
    return {name: sorted(set(each)) for name, each in sorted(found.items())}


if __name__ == "__main__":
    print("{\n" + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in describe().items()) + "\n}")
