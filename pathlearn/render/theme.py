"""Colours, from Okabe and Ito's palette for colour-blind viewers. Shape tells them apart too."""

Colour = tuple[int, int, int]

PAPER = (255, 255, 255)
PANEL = (244, 245, 247)
RULE = (218, 221, 227)
INK = (33, 37, 46)
MUTED = (104, 112, 126)

OBSTACLE = (190, 195, 204)
OBSTACLE_EDGE = (150, 156, 168)
WATER = (205, 228, 244)
UNLEARNED = (226, 229, 234)
WEIGHT = (72, 80, 96)
LEARNED_CELL = (166, 206, 228)
CROWDED_WEIGHT = (60, 150, 215)
PLACE = (0, 114, 178)
PLAN = (213, 54, 20)
OPTIMUM = (86, 180, 233)
START = (0, 158, 115)
GOAL = (150, 60, 140)
AGENT = (230, 159, 0)
ACTIVITY = ((68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37))


def mix(colour: Colour, other: Colour, share: float) -> Colour:
    """`share` of the way from `colour` to `other`."""
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(colour, other, strict=True))
    return red, green, blue
