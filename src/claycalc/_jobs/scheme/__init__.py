"""The Scheme template: a road of many sections in one workbook."""
