"""Times. Every part of a cell or a heading that bears on one is used, told or refused.

A time is the sum of its columns (``parts``): numbers get their unit (``scales``), the columns
beside it give what it lacks (``companions``, ``gathering``), and a zone takes it to UTC
(``offsets``). ``columns`` runs these. The forms of one cell are in ``cells/dates.py``.
"""
