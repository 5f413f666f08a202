"""Kulvicius et al., Figures 3 to 5: how large K must be, and how many sweeps it takes."""

import itertools

import numpy as np

from pathlearn.graph import random_graph
from pathlearn.planners import shortest_paths
from scripts.reproduce.tools import by_mode, figure, over_seeds, report, save

LENGTHS = (2, 3, 4, 5, 6, 7, 8, 10, 20, 30, 40, 50, 100, 200)
EDGE_COUNTS = (12_500, 25_000, 250_000, 2_500_000, 12_500_000, 24_995_000)
PUBLISHED_SWEEPS = {12_500: "16, 15", 12_500_000: "3, 3", 24_995_000: "3, 3"}


def path_pairs(seed: int) -> list[tuple[float, float, float]]:
    """For each pair of lengths: the contrast, the last wrong K, and the first right one."""
    rng, ks, found = np.random.default_rng(seed), np.unique(np.geomspace(1, 1e6, 500).round()), []
    for lengths in itertools.product(LENGTHS, repeat=2):
        a, b = (rng.normal(rng.uniform(1, 21), rng.uniform(0, 5), length) for length in lengths)
        with np.errstate(over="ignore", invalid="ignore"):
            products = [(1 - costs / ks[:, None]).prod(axis=1) for costs in (a, b)]
        disagrees = (products[0] > products[1]) != (a.sum() < b.sum())
        contrast = (a.sum() - b.sum()) / (a.sum() + b.sum())
        found.append((contrast, ks[disagrees].max(initial=1), ks[disagrees.argmin()]))
    return found


def figure_3() -> None:
    contrast, k0, first_right = over_seeds(path_pairs, 60).reshape(-1, 3).T
    drawing, axes = figure(1, 1, (6.5, 4))
    axes.scatter(contrast, k0, s=3, alpha=0.4, color="C1")
    axes.axhline(812, color="C0", linestyle="--", label="the paper's largest, 812")
    axes.set(
        yscale="log",
        xlim=(-1.05, 1.05),
        xlabel="contrast C",
        ylabel="K₀",
        title="Figure 3: K₀ against path contrast",
    )
    axes.legend(loc="upper left")
    save(drawing, "nnbf-figure-3")
    rows = [["the paper", 15, 812, "5.3e-05"]]
    for name, ks in (("the last wrong K", k0), ("the first right K", first_right)):
        rows.append([name, (ks > 30).sum(), f"{ks.max():.0f}", f"{abs(contrast[ks.argmax()]):.1e}"])
    header = ["K₀", "above 30", "largest", "contrast at the largest"]
    report("nnbf-figure-3", f"NN-BF Figure 3: {len(k0):,} path pairs", header, rows)


def sufficient_k(seed: int, size: int, density: float, highest: int) -> tuple[int, int]:
    """The least log₁₀ K, above every cost, that is right for every target, and for one."""
    graph = random_graph(size, density, costs=(1, highest), seed=seed)
    exact = shortest_paths(graph, 0).distances
    exponent = for_one = round(np.log10(highest))
    while True:
        printed = shortest_paths(graph, 0, "nnbf-paper", k=10.0**exponent).distances
        is_right = np.isclose(printed, exact, 1e-12, 0)
        if is_right.all():
            return exponent, for_one
        exponent += 1
        if not is_right[-1]:
            for_one = exponent


def figure_4() -> None:
    sizes, rows = by_mode((500, 1000), (500, 1000, 2000)), []
    densities, ranges = (0.05, 0.1, 0.5, 1.0), (10, 100, 1000)
    drawing, panels = figure(1, len(sizes), (4 * len(sizes), 3.6), sharey=True)
    for size, axes in zip(sizes, panels, strict=True):
        for offset, highest in enumerate(ranges):
            largest = []
            for density in densities:
                is_hard = highest == 1000 and size * density <= 50
                count = by_mode(300 if is_hard else 20, 10_000 if is_hard else 1000)
                largest.append(over_seeds(sufficient_k, count, size, density, highest).max(axis=0))
            places, (for_all, for_one) = np.arange(4) + (offset - 1) / 4, np.transpose(largest)
            axes.bar(places, for_all, 0.25, color=f"C{offset}", alpha=0.35)
            axes.bar(places, for_one, 0.25, color=f"C{offset}", label=f"costs 1 to {highest}")
            rows.append(
                [
                    size,
                    f"1 to {highest}",
                    *(f"1e{one:.0f} (1e{every:.0f})" for every, one in largest),
                ]
            )
        axes.axhline(6, color="black", linestyle="--", label="the paper's largest")
        axes.set_xticks(range(4), [f"{each:.0%}" for each in densities])
        axes.set(xlabel="density", title=f"{size} nodes")
    drawing.suptitle("Figure 4: for one target, and (pale) for every target")
    panels[0].set_ylabel("log₁₀ of the largest K₀")
    drawing.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    save(drawing, "nnbf-figure-4")
    title = "NN-BF Figure 4: the largest K₀ by density, for one target (and for all); paper: 1e6"
    report("nnbf-figure-4", title, ["nodes", "costs", *(f"{each:.0%}" for each in densities)], rows)


def sweeps(seed: int, edges: int) -> list[int]:
    """As in the paper, the count includes the last sweep, which changes nothing."""
    graph = random_graph(5000, edges / (5000 * 4999), seed=seed)
    return [shortest_paths(graph, 0, method).sweeps + 1 for method in ("bf-edges", "nnbf-paper")]


def figure_5() -> None:
    counts = [by_mode(100 if edges <= 250_000 else 4, 500) for edges in EDGE_COUNTS]
    most = np.array(
        [over_seeds(sweeps, *case).max(axis=0) for case in zip(counts, EDGE_COUNTS, strict=True)],
        int,
    )
    drawing, axes = figure(1, 1, (6.5, 4))
    axes.plot(EDGE_COUNTS, most, marker="o", label=["Bellman-Ford", "NN-BF"])
    axes.plot(
        [12_500, 12_500, *EDGE_COUNTS[-2:]], [16, 15, 3, 3], "kx", label="stated in the paper"
    )
    axes.set(
        xscale="log", ylim=0, xlabel="edges", ylabel="most sweeps", title="Figure 5: 5,000 nodes"
    )
    axes.legend()
    save(drawing, "nnbf-figure-5")
    rows = [
        [f"{edges:,}", count, f"{a}, {b}", PUBLISHED_SWEEPS.get(edges, "")]
        for edges, count, (a, b) in zip(EDGE_COUNTS, counts, most, strict=True)
    ]
    report(
        "nnbf-figure-5",
        "NN-BF Figure 5: the most sweeps of Bellman-Ford, and of NN-BF",
        ["edges", "graphs", "ours", "paper"],
        rows,
    )


if __name__ == "__main__":
    figure_3()
    figure_4()
    figure_5()
