"""Tables, figures, the report and the terminal. Records in; nothing is worked out here."""
