"""What we say, in English and in French.

`wording/` has the sentences of the report and of `check`, which a `Words` gives when it is called.

Notes, warnings and refusals are written in English, and translated when shown, by `Words.note`.
`catalogue` finds such a finished text among the templates in `fr/`, and `fields` says what the
templates' placeholders may hold. `figures` translates labels and ticks.
"""
