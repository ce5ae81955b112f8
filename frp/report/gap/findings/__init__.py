"""What a campaign's runs show, in words and tables."""
