"""Turns a skin and a scene into pixels."""
