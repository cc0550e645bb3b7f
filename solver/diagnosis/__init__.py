"""When no plan can keep every rule: which rules clash, and the least change that works."""
