"""Pictures: their style, sketches and maps, and the check against their references."""
