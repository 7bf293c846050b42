"""The papers' methods at full speed, as agents of the same harness as any other."""
