"""Seeded tables with known contents, in the separators, padding and labels that people and programs write."""

import random

import numpy as np

TOWNS = ["Ash", "Birch Hill", "Cedar", "St. Ives", "Elm", "New Fern Park", "Gorse", "Holly", "Ivy", "Juniper", "Kew"]
SEPARATORS = [",", ", ", ";", "; ", "\t", " ", "  ", "|", " | "]


def laid_out(rows, separator, draw):
    """Plain, or padded to the width of each column or of the widest cell, on either side."""
    padding = draw.choice(["none", "columns", "all"])
    widths = [max(len(row[at]) for row in rows if at < len(row)) for at in range(max(map(len, rows)))]
    widths = {"none": [0] * len(widths), "columns": widths, "all": [max(widths)] * len(widths)}[padding]
    pad = draw.choice([str.rjust, str.ljust])
    end = separator.strip() if draw.random() < 0.15 else ""
    return "".join(separator.join(map(pad, row, widths)) + end + "\n" for row in rows)


def number_writer(separator, draw):
    decimals = draw.choice([0, 0, 1, 2])
    mark = "," if "," not in separator and draw.random() < 0.3 else "."
    return decimals, lambda value: f"{value:.{decimals}f}".replace(".", mark)


def names_for(size, separator, draw):
    names = draw.sample(TOWNS, size) if size <= len(TOWNS) else [f"Shop {node}" for node in range(size)]
    return [name.replace(" ", "_") for name in names] if separator.isspace() and separator != "\t" else names


def matrix(seed):
    """The text, its costs, and its labels if it has any."""
    draw, rng = random.Random(seed), np.random.default_rng(seed)
    size, separator = draw.choice([4, 5, 6, 7, 9, 11, 15, 70]), draw.choice(SEPARATORS)
    decimals, written = number_writer(separator, draw)
    points = rng.random((size, 2)) * draw.choice([12, 90, 700])
    costs = np.linalg.norm(points[:, None] - points, axis=2) + 1
    shape = draw.choice(["symmetric", "one-way", "one-way", "lower"])
    if shape == "one-way":
        costs *= rng.uniform(1, 1.3, costs.shape)
    costs = np.round(costs, decimals)
    np.fill_diagonal(costs, 0)
    rows = [list(map(written, row[: at + 1] if shape == "lower" else row)) for at, row in enumerate(costs)]
    names, where = names_for(size, separator, draw), draw.choice(["none", "none", "both", "both", "above", "beside"])
    if where in ("both", "beside"):
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
    if where in ("both", "above"):
        rows.insert(0, [draw.choice(["", "From"]), *names] if where == "both" else names)
    return laid_out(rows, separator, draw), costs, None if where == "none" else names


def node_table(seed):
    """The text, its coordinates, its prizes and its names."""
    draw, rng = random.Random(seed), np.random.default_rng(seed)
    size, separator = draw.choice([3, 4, 5, 7, 11, 70]), draw.choice(SEPARATORS)
    decimals, written = number_writer(separator, draw)
    points = np.round(rng.random((size, 2)) * draw.choice([100, 900]), decimals)
    prizes = np.round(rng.uniform(1, draw.choice([9, 500]), size), decimals)
    prizes[0] = 0
    names = names_for(size, separator, draw)
    columns = [["name", *names], ["x", *map(written, points[:, 0])], ["y", *map(written, points[:, 1])]]
    columns.append(["prize", *map(written, prizes)])
    draw.shuffle(columns)
    return laid_out([list(row) for row in zip(*columns, strict=True)], separator, draw), points, prizes, names


def connection_list(seed):
    """The text, its costs and its names."""
    draw, rng = random.Random(seed), np.random.default_rng(seed)
    size, separator = draw.choice([3, 4, 5, 7, 11]), draw.choice(SEPARATORS)
    decimals, written = number_writer(separator, draw)
    costs = np.round(rng.uniform(1, draw.choice([12, 700]), (size, size)), decimals)
    np.fill_diagonal(costs, 0)
    names = draw.choice([names_for(size, separator, draw), [str(node + 1) for node in range(size)]])
    rows = [[names[i], names[j], written(costs[i, j])] for i in range(size) for j in range(size) if i != j]
    return laid_out([["from", "to", "distance"], *rows], separator, draw), costs, names
