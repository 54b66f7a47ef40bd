"""Keeping one request, or one key, from taking too much time, memory or disk."""
