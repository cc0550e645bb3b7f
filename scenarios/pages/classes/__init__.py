"""Classes, their students and pairs, and the companies that they share."""
