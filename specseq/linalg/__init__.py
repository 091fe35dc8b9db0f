"""Fields, graded matrices and the column reduction. All index arithmetic of the algebra lives here."""
