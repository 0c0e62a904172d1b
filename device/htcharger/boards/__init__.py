"""One folder a board: its circuit, its firmware and its parameters."""
