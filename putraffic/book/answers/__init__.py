"""The answers behind the self-checks: a module ``chNN`` for each chapter, with a dictionary ``ANSWERS``."""
