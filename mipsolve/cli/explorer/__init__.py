"""The interactive system of Guignard and Spielberg: `mipsolve explore`."""
