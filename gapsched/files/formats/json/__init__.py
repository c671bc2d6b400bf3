"""JSON, and Python data of the same shapes."""
