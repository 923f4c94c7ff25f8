"""Text with named columns.

``header`` finds the table's ``Layout``. If ``spans`` finds starts and ends in it, ``transmissions`` reads
the rows, and otherwise ``samples`` does. The other files serve those two.
"""
