"""The sheets that a settlement workbook gains when its ground came from a site file."""
