"""Single plans, however they were published, to a district for each precinct."""
