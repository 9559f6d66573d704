"""Time against the number of leaves, beside the peers."""

from benchmarks import inputs, ours, peers

SIZES = [100, 300, 1000, 3000, 10**4, 10**5, 10**6]


def own(paths):
    return ours.on_own_trees(paths, True)


LINES = [
    ("phangorn mast", "yule", 3000, lambda paths: peers.phangorn(paths, True), "#D55E00", "s-"),
    ("ETE3 parsing", "yule", 10**5, lambda paths: peers.parsing("ETE3", paths), "#555555", "^--"),
    ("Bio.Phylo parsing", "yule", 10**6, lambda p: peers.parsing("Bio.Phylo", p), "#999999", "v--"),
    ("mast_plugin, ladders", "ladders", 10**6, own, "#56B4E9", "D-"),
    ("mast_plugin, yule", "yule", 10**6, own, "#0072B2", "o-"),
]


def save(path):
    points = {}
    for name, shape, largest, measure, *_ in LINES:
        sizes = [size for size in SIZES if size <= largest]
        try:
            points[name] = sizes, [measure(inputs.unrelated(shape, n)).seconds for n in sizes]
        except inputs.Missing as reason:
            print(f"Not plotted: {reason}.")

    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, *_, colour, style in LINES:
        if name in points:
            axes.loglog(*points[name], style, color=colour, label=name, markersize=5)
    axes.set(xlabel="leaves in each of two unrelated trees", ylabel="seconds")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False, loc="lower right")
    figure.savefig(path, dpi=110)
