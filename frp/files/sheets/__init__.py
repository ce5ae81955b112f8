"""Spreadsheets as people really keep them. Each cell is understood, or else named in a notice or a refusal."""
