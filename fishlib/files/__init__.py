"""Reading studies as people save them: `cells` to `table` to `study`, with `units` beside."""
