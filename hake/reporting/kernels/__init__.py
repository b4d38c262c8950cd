"""The warm processes that run chapters and assess stocks."""
