"""`latency`: a fixed latent period in a growing population."""
