"""Compiled code that several models share."""
