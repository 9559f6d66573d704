"""Every colour of the marks, pictures and datasets.

The hues are Okabe and Ito's, which readers with any kind of colour blindness can tell apart.
"""

AGREED = "#0072B2"
DROPPED = "#D55E00"
UNSHARED = "#707070"
#: Behind the name of an agreeing taxon.
AGREED_TINT = "#BFE0F5"
#: In a marked tree, all that is not the agreement.
OUTSIDE = "#999999"
#: Behind what a search has found.
FOUND = "#F0E442"

TEXT = "#222222"
FAINT = "#B8B8B8"
PAPER = "#FFFFFF"
