"""How often the bootstrap's intervals hold the truth: ./run python benchmarks/intervals.py"""

import runpy
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import fishlib as fl

history = runpy.run_path(str(Path(__file__).parents[1] / "data" / "simulate.py"))["history"]
GROWTH, CAPACITY, CATCHABILITY, COST = 0.5, 100, 0.01, 0.2
SERIES, DRAWS = 200, 200


def covered(seed: int, years: int) -> dict[str, bool]:
    series, today = history(GROWTH, CAPACITY, CATCHABILITY, np.random.default_rng(seed), years, 0.2)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "stocks.csv").write_text("stock,price\nfish,1\n")
        Path(folder, "fleets.csv").write_text(f"fleet,stock,cost,count\nboats,fish,{COST},5\n")
        series[["catch", "effort"]].to_csv(Path(folder, "series.csv"))
        study = fl.Study(folder)
    intervals = study.bootstrap(DRAWS, seed, progress=False).intervals(0.9)
    true = study.fishery.replace(
        community=fl.Community.logistic([GROWTH], [CAPACITY]), catchability=CATCHABILITY
    )
    game = fl.nash(true)
    truth = {
        ("biology", "fish", "growth"): GROWTH,
        ("biology", "fish", "capacity"): CAPACITY,
        ("MSY", "fish", "catch"): GROWTH * CAPACITY / 4,
        ("today", "fish", "B/Bmsy"): 2 * today / CAPACITY,
        ("Nash equilibrium", "fish", "profit"): game.rent,
        ("rent", "lost to competition", "rent"): fl.sole_owner(true).rent - game.rent,
    }
    return {key: intervals.low[key] <= value <= intervals.high[key] for key, value in truth.items()}


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        runs = {n: pd.DataFrame(pool.map(covered, range(SERIES), [n] * SERIES)) for n in (32, 16)}
    print(pd.DataFrame({f"{n} years": 100 * run.mean() for n, run in runs.items()}).round())
