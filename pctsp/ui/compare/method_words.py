"""An experiment's methods in words. Tables and files name them as the command does, as in `cs:as_published=true`."""

from collections.abc import Sequence

from pctsp.analysis.option_words import options_in_words
from pctsp.experiments.configuration import Configuration, available_methods


def method_in_words(configuration: Configuration, name: str) -> str:
    """Such as "cs, as published", where `name` is "cs"."""
    return ", ".join(filter(None, [name, options_in_words(configuration.options)]))


def key_to_methods(configurations: Sequence[Configuration]) -> str:
    """Says what the name of each method with options stands for."""
    titles = {method.name: method.title for method in reversed(available_methods())}
    return " ".join(
        f"“{each.name}” is {method_in_words(each, titles.get(each.method, each.method))}."
        for each in configurations
        if each.options
    )
