"""Studies as figures, tables and sentences. matplotlib is imported only when one is drawn."""
