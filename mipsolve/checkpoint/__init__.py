"""What every checkpoint holds, when it is written, and how it is read back."""
