"""Dialogs that bring data and models in, and send models out."""
