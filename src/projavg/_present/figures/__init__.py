"""The figures. They only draw: their numbers come from stored records."""
