"""Times. Every part of a cell or a heading that bears on one is used, told or refused.

A heading is taken apart once (``annotations``, with ``units`` and ``zones``), and a cell is read by
a known form (``dates``) or a described one (``patterns``). A time is then the sum of its columns
(``parts``): numbers get their unit (``scales``), the columns beside it give what it lacks
(``companions``, ``gathering``), and a zone takes it to UTC (``offsets``). ``columns`` runs these.
"""
