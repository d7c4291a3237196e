"""Describes the public surface of whichever pctsp is imported, as values that JSON takes."""

import enum
import inspect

import typer

import pctsp
from pctsp.cli import app as command_line
from pctsp.problem.generation.generators import FAMILIES
from pctsp.problem.generation.prize_rules import PRIZE_RULES
from tests.release.contents import INSTANCES, PCTSP_EDITS, TSPPP_EDITS
from tests.release.trips import TRIP_EDITS, TRIPS, WAITING_EDITS

SAMPLES = (
    "villages cluster detour brazil one-way contracts random-matrix towns shuttle machine fresh"
    " tourist-day one-way-trip farms"
)


def parameters(function):
    """Each parameter's name, kind and default, in order."""
    return [
        [parameter.name, parameter.kind.name, None if parameter.default is parameter.empty else repr(parameter.default)]
        for parameter in inspect.signature(function).parameters.values()
    ]


def signatures():
    """Of every public function, constructor and method."""
    found = {}
    for name in pctsp.__all__:
        value = getattr(pctsp, name)
        if not callable(value) or (inspect.isclass(value) and issubclass(value, enum.Enum | Exception)):
            continue
        found[name] = parameters(value)
        if inspect.isclass(value):
            methods = inspect.getmembers(value, lambda member: inspect.isfunction(member) or inspect.ismethod(member))
            found |= {f"{name}.{key}": parameters(method) for key, method in methods if not key.startswith("_")}
    return found


def attributes():
    """The public attributes of each kind of object that a caller is given."""
    instance, edits = INSTANCES["plane"], PCTSP_EDITS[:1]
    result, notebook = pctsp.solve(instance), pctsp.Notebook()
    objects = {
        "Instance": instance,
        "PriorityInstance": INSTANCES["priority"],
        "Result": result,
        "Progress": pctsp.Progress(0, "", None, None, None),
        "Edit": edits[0],
        "Notebook": notebook,
        "Notebook.add()": notebook.add(instance, result),
        "METHODS[0]": pctsp.METHODS[0],
        "METHODS[0].options[0]": pctsp.METHODS[0].options[0],
        "Result.history[0]": result.history[0],
        "evaluate()": pctsp.evaluate(instance, result.tour),
        "what_if()": pctsp.what_if(instance, edits, result),
        "break_even()": pctsp.break_even(instance, 1, best=result),
        "trade_off()": next(pctsp.trade_off(instance, 2)),
        "root_relaxation()": pctsp.root_relaxation(instance),
        "trade_off() over a budget": next(pctsp.trade_off(TRIPS["sales"], 2)),
        "compare()": pctsp.compare([instance], ["bc"]),
    }
    found = {name: [key for key in dir(value) if not key.startswith("_")] for name, value in objects.items()}
    found["Result.to_dict()"] = sorted(result.to_dict())
    for kind in (pctsp.Status, pctsp.StopReason):
        found[kind.__name__] = [f"{member.name}={member.value}" for member in kind]
    return found


def options():
    """Of every method, family of instances and prize rule."""
    owners = {f"method {method.problem} {method.name}": method for method in pctsp.METHODS}
    owners |= {f"family {family.name}": family for family in FAMILIES}
    owners |= {f"rule {rule.name}": rule for rule in PRIZE_RULES}
    return {
        name: {
            option.name: {
                "default": repr(option.default),
                "range": [option.minimum, option.maximum],
                "choices": list(option.choices),
            }
            for option in owner.options
        }
        for name, owner in owners.items()
    }


def commands():
    """Each command's arguments in order, and each spelling of its flags."""
    group = typer.main.get_command(command_line)
    found = {}
    for name, command in ({"": group} | dict(group.commands)).items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        found[name] = {
            "arguments": [{"required": each.required, "count": each.nargs} for each in arguments],
            "flags": {
                spelling: {"switch": each.is_flag, "default": repr(each.default)}
                for each in command.params
                if each not in arguments
                for spelling in (*each.opts, *each.secondary_opts)
            },
        }
    return found


def fingerprints():
    """Stored entries and the keys of an experiment's runs depend on these."""
    instances = INSTANCES | {f"sample {name}": pctsp.load_sample(name) for name in SAMPLES.split()}
    instances["plane, edited"] = pctsp.edited(INSTANCES["plane"], PCTSP_EDITS)
    instances["priority, edited"] = pctsp.edited(INSTANCES["priority"], TSPPP_EDITS)
    instances |= {f"trip {name}": trip for name, trip in TRIPS.items()}
    instances["sales, edited"] = pctsp.edited(TRIPS["sales"], TRIP_EDITS)
    instances["waiting, edited"] = pctsp.edited(TRIPS["waiting"], WAITING_EDITS)
    instances |= {f"family {name}": pctsp.generate(name, 9, 2) for name in ("uniform", "chaves2005", "chaves2008")}
    return {name: instance.fingerprint for name, instance in instances.items()}


def routes():
    """The paths of the dashboard's pages."""
    import app  # noqa: F401  (it gives the server its pages)
    from pctsp.ui.server.server import SERVER

    return [page.title.lower() for page in SERVER.pages]


def addresses():
    """The server's other paths, each with the HTTP methods that it answers."""
    from pctsp.ui.classroom.routes import ROUTES

    return sorted(f"{method} {route.path}" for route in ROUTES for method in route.methods)
