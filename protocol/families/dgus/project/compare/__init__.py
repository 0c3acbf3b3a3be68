"""What differs between two projects, in their own terms."""
