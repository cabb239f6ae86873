"""The sizes at which the planner changes its mind. A size with no unit counts processors."""

# Up to here work is quick, and needs no second process to hold it to a budget.
MOST_UNWATCHED, MOST_GRAPH_EDGES_UNWATCHED = 16, 64
# Up to here any order will do, and in their own order vectors come out sorted.
MOST_IN_ANY_ORDER = 20
# Up to here all routes take milliseconds, and the direct one has least to trust.
MOST_ALWAYS_DIRECT = 24
# From here OxiDD is clearly the faster back end.
FEWEST_FOR_OXIDD = 100

# A graph sweep is worth it from this many vertices on the frontier. On a narrower one, removing
# vertices is as quick and needs no NumPy.
NARROWEST_FRONTIER = 6
# Likewise for a grid sweep, in windows open at once. The most are what one machine word holds.
FEWEST_OPEN_WINDOWS, MOST_OPEN_WINDOWS = 9, 60

# Widths of a module's tree decomposition. From the first, its elimination is seldom quick enough
# for 30 digits. From the second, not even rewriting, which can halve a width, brings it in reach.
WIDE, HOPELESS_WIDTH = 36, 100
