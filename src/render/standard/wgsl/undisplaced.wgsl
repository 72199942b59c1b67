fn displace(vertex: MeshVertex) -> MeshVertex {
  return vertex;
}
