"""The record of past charges."""
