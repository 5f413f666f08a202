"""Choose the steps of a film or a contact sheet: those at which things happen."""

import numpy as np

from pathlearn.player import pace
from pathlearn.player.story import Story
from pathlearn.support.types import Array

# The shares of a film's frames that go to time passing, to edges being walked for the first time,
# and to the steps around changes of the plan or the world.
_TIME, _DISCOVERY, _TURNS = 0.2, 0.4, 0.4
_KNOTS, _MOST_TURNS = 2000, 200


def film_steps(stories: list[Story], first: int, last: int, most: int) -> list[int]:
    """At most `most` steps in order, from `first` to `last`."""
    if last - first < most:
        return list(range(first, last + 1))
    shares = np.linspace(0, 1, _KNOTS)
    knots = np.unique([first + pace.step_at(share, last - first) for share in shares])
    interest = _TIME * np.diff([pace.share_of(knot - first, last - first) for knot in knots])
    for story in stories:
        for share, counts in (
            (_DISCOVERY, np.histogram(_discoveries(story), knots)[0]),
            (_TURNS, _around(_turns(story), knots)),
        ):
            interest += share / len(stories) * counts / (counts.sum() or 1)
    # A step needs only one frame, so what it would waste goes to the others.
    frames = interest
    for _ in range(20):
        frames = np.minimum(frames * (most - 1) / frames.sum(), np.diff(knots))
    steps = np.interp(np.linspace(0, frames.sum(), most), np.r_[0, frames.cumsum()], knots)
    return sorted({*steps.round().astype(int).tolist()})


def sheet_steps(stories: list[Story], first: int, last: int, most: int) -> list[int]:
    """Steps whose pictures differ: first the turning points, and then others in between."""
    chosen: dict[object, int] = {}
    wanted = [step for story in stories for step in _milestones(story, first, last)]
    paced = film_steps(stories, first, last, 33)
    between = [paced[round(share * (len(paced) - 1))] for share in (0.5, 0.25, 0.75, 0.12, 0.4, 0)]
    if stories[0].is_by_episode and len(ends := stories[0].trajectories.episode_ends()):
        within = ends[(first <= ends) & (ends <= last)]
        picks = np.linspace(0, len(within) - 1, min(most, len(within))).round().astype(int)
        wanted = within[picks].tolist()
        last = max(wanted, default=last)
    for step in [*wanted[: most - 1], last, *wanted[most - 1 :], *between, *paced]:
        if len(chosen) < most:
            chosen.setdefault(tuple(_likeness(story, step) for story in stories), step)
    return sorted(chosen.values())


def _milestones(story: Story, first: int, last: int) -> list[int]:
    """For the first few states of the world: when the plan became optimal, and when they began."""
    recording = story.recording
    starts = [first, *(step for step in story.trajectories.changes if first < step <= last)]
    steps = np.array([each.step for each in recording.checkpoints])
    curve, milestones = story.curve(), []
    for began, ended in list(zip(starts, [*starts[1:], last + 1], strict=True))[:3]:
        now = steps[(began <= steps) & (steps < ended)]
        if not story.is_by_episode and len(now):
            excess = curve.excess[np.searchsorted(curve.steps, now, "right") - 1]
            milestones += [int(now[excess.argmin()])] * bool(excess.min() < np.inf)
        milestones += [began] * (began > first)
    return milestones


def _likeness(story: Story, step: int) -> object:
    """The same for two steps whose pictures look alike."""
    scene = story.scene_at(step)
    belief = scene.belief
    plan = None if belief.plan is None else belief.plan.tobytes()
    known = 0.0
    if belief.values is not None:
        seen = (
            belief.values > 0 if belief.assumed is None else (belief.values > 0) & ~belief.assumed
        )
        known = seen.sum() / max(scene.state.open_edges.sum(), 1)
    surety = round(4 * (belief.probability or 0))
    return id(scene.state), plan, round(6 * known**0.5), surety


def _discoveries(story: Story) -> Array:
    return np.array(np.unique(np.array(story.recording.edges), return_index=True)[1] + 1)


def _turns(story: Story) -> Array:
    curve = story.curve()
    turned = curve.steps[1:][curve.excess[1:] != curve.excess[:-1]]
    turns = np.union1d(turned, story.trajectories.changes)
    return np.array(turns[:: 1 + len(turns) // _MOST_TURNS])


def _around(events: Array, knots: Array) -> Array:
    """How much of the time around the events falls between each knot and the next."""
    reach = 6 + events / 50
    before = ((knots[:, None] - events + reach) / (2 * reach)).clip(0, 1).sum(axis=1)
    return np.array(np.diff(before))
