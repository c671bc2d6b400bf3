"""Integer programs in exact arithmetic, and the search for their optimum, for any solver."""
