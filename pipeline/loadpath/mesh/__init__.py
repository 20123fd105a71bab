"""From geometry to a mesh with named regions, and that mesh's quality."""
