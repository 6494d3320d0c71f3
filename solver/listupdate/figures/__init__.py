"""Figures, drawn from plain data. Matplotlib is imported only when one is drawn."""
