"""What the Snakefile calls: the plan of a run, the notebook runner, and publishing."""
