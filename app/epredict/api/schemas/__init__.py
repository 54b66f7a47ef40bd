"""Request and reply bodies. Their descriptions are the text of openapi.yaml."""
