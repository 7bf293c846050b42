"""Skoulakis & Lagoudakis: linear agents on handmade features, learned by LSPI or by TD."""
