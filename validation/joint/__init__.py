"""Studies of `mcde.Joint`: the coverage of its intervals, and its speed."""
