"""The library's speed on one core, beside pgx in the same run: python -m benchmarks"""
