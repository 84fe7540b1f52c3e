"""What the fork server imports: the modules that are slow to load, and that several jobs need.

A module that looks for a running kernel as it is imported, as ipywidgets, pyplot and
`ipykernel.kernelapp` do, must not be among them.
"""

# ruff: noqa: F401

import os

import ipykernel.debugger
import ipykernel.ipkernel
import matplotlib
import matplotlib.backends.backend_agg
import matplotlib.backends.backend_pdf
import nbformat
import numpy as np
import openpyxl
import pandas as pd
import PIL.Image
import scipy.integrate
import scipy.optimize
import sympy.physics.units  # which `simplify` and `solve` import when first called
import sympy.tensor.tensor  # and so does any sum

import fishery_advice.report.write
import fishery_compendium.chapter
import fishery_compendium.pipeline.execute

INLINE_BACKEND = "module://matplotlib_inline.backend_inline"


def prepare() -> None:
    """Leave the libraries as they would be if a kernel had imported them for itself."""
    matplotlib.rcParams["backend"] = os.environ.get("MPLBACKEND") or INLINE_BACKEND
    pd.set_option("display.max_columns", 20)  # outside a kernel, it goes by the terminal's width
    os.register_at_fork(after_in_child=np.random.seed)  # or all copies would draw the same numbers
    PIL.Image.preinit()  # imports the usual formats
    nbformat.validate(nbformat.v4.new_notebook())  # compiles the schema, which every job needs
