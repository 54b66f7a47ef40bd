"""Pretrained text encoders. Their libraries are an extra, and are imported only on use."""
