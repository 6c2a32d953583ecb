"""A road of many sections. Each is a settlement case, and is solved as any other is."""
