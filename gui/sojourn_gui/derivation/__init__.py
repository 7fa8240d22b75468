"""The Derivation panel and the report."""
