"""Declaring, running, storing and judging a study.

The papers are declared with `claims`, `study`, `measures` and `tuning`. Only `registry` imports
them, and whatever takes a study's name stands on that.
"""
