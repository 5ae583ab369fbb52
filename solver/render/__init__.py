"""Terminal output, drawings, pages and JSON."""
