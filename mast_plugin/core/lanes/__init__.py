"""Many small trees: the basic recurrence on 32 pairs at once, one to each byte lane."""
