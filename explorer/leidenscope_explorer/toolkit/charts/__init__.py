"""What views draw with: charts, and the pictures of a network."""
