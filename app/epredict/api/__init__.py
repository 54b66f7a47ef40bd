"""The HTTP face: thin routes over the service."""
