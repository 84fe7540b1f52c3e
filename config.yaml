# Each paper has a notebook, notebooks/<id>_<topic>.ipynb, and a folder, data/papers/<id>/.
# The list names any other data that it reads.
papers:
  chouayakh2015: [data/inrh]
  bakht2017: []

# To try other values, name a notebook and any parameters from its first code cell.
# Such a run writes to build/custom/ and leaves the committed results alone.
#
# chouayakh2015:
#   free_share: 0.5
