"""What is known of one lifetime: its hazard, its renewals and its drawn failures."""
