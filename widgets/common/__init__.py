"""Small parts that many views share."""
