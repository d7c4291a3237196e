"""The lesson on time windows, with its labels worked out again from the instance."""

import math
from itertools import pairwise

import pytest

import pctsp
from pctsp.lessons.course import TOPICS
from pctsp.plots.lessons.charts import lesson_chart
from pctsp.plots.lessons.scene_map import lesson_map
from tests.days import DAY
from tests.lessons.reading import SOLVER, example, of_kind


def walk(instance, path):
    """When the last visit ends, which is never if one is late, and the prize."""
    time = instance.start_time
    for before, node in pairwise(path):
        ((earliest, latest),), time = instance.windows[node], time + instance.costs[before, node]
        time = max(time, earliest) + instance.service[node] if time <= latest else math.inf
    return time, instance.prizes[path].sum()


def path_of(slide, look):
    (edges,) = (mark.edges for mark in slide.scene.marks if mark.look == look)
    return [edges[0][0], *(node for _, node in edges)]


def words(time, prize):
    return f"{int(time // 60):02}:{int(time % 60):02} with {prize:g}"


def test_each_slide_says_what_its_paths_do():
    lesson = example("windows")
    instance, slides = lesson.instance, {slide.kind: slide for slide in lesson.slides}
    good, bad = (path_of(slides["order"], look) for look in ("added", "removed"))
    assert set(good) == set(bad)
    assert walk(instance, good)[0] < walk(instance, bad)[0] == math.inf
    assert walk(instance, path_of(slides["late"], "removed"))[0] == math.inf
    assert walk(instance, list(slides["ignored"].scene.tour))[0] == math.inf
    for slide in of_kind(lesson, "label", "extension", "rivals", "dominated"):
        assert all(words(*walk(instance, path_of(slide, mark.look))) in slide.text for mark in slide.scene.marks)
    early, rich = (walk(instance, path_of(slides["rivals"], look)) for look in ("added", "chosen"))
    assert (early[0] < rich[0], early[1] < rich[1]) == (True, True)
    kept, dropped = (walk(instance, path_of(slides["dominated"], look)) for look in ("added", "removed"))
    assert (kept[0] <= dropped[0], kept[1] >= dropped[1]) == (True, True)
    (right,) = (answer for answer in slides["dominated"].question.answers if answer.right)
    assert right.name.startswith(
        "→".join(instance.labels[node] for node in path_of(slides["dominated"], "removed")[:2])
    )
    for slide in lesson.slides:
        assert lesson_map(lesson, slide.scene).data
        assert slide.panel is None or lesson_chart(slide.panel, "prize")[0].data


def test_the_last_tour_is_the_best_of_all_paths():
    lesson = example("windows")
    instance, paths, best = lesson.instance, [[0]], 0
    for path in paths:  # which grows
        time, prize = walk(instance, path)
        if time < math.inf:
            best = max(best, prize) if time + instance.costs[path[-1], 0] <= 16 * 60 else best
            paths += [[*path, node] for node in range(instance.size) if node not in path]
    assert f"collects {best:g}. It is proven" in lesson.slides[-1].text


def test_only_this_lesson_takes_windows():
    day = DAY.replace(breaks=())
    assert [name for name, topic in TOPICS.items() if not topic.obstacle(day)] == ["windows"]
    assert "time windows" in TOPICS["problem"].obstacle(day)
    assert "has breaks, which this lesson does not cover" in TOPICS["windows"].obstacle(DAY)
    assert TOPICS["windows"].teach(day, SOLVER).proven
    with pytest.raises(pctsp.InputError, match="no time windows"):
        TOPICS["windows"].teach(pctsp.generate("uniform", 6), SOLVER)
