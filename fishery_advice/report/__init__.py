"""The report on a user's study, and the explorer. `write` is the way in.

`analysis` does the computing, with the `options` to compare and their `spread` over the draws.
`trust` decides on which stocks to give advice, and `saved` lets the pipeline's jobs share all that.

`first_page` has the `answer`, its `charts`, the `choices` and the `cautions`; or, where there is no
advice, the `trends`. `details` adds each stock's `status`, the `long_run` and the `inputs`. All are
blocks of a `document`, in the sentences of `translation/wording/report.txt`. `sheets` puts the
results into tables, which `french` translates. `results` saves tables and `drawn` figures.
"""
