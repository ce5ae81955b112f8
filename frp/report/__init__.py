"""What people read: plans, tables and report files."""
