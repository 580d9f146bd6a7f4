"""What things are: studies, settings, precincts, stored records, errors and limits."""
