"""Compiled code that evaluates stored models."""
