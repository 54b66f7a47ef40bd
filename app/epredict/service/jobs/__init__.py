"""Fits as durable DBOS workflows, each part of which runs in a warm child process."""
