// A paper lantern: bands of ink with gaps between them, on a pleated ball.

// Shadows use this too, so they match the picture. Culling does not, so stay within the mesh's bounds.
fn displace(vertex: MeshVertex) -> MeshVertex {
  var result = vertex;
  let pleat = abs(sin(vertex.uv0.x * 8.0 * 3.14159265));
  result.position -= vertex.normal * pleat * materialConstants(vertex.material).pleatDepth;
  return result;
}

fn surface(input: Fragment) -> Surface {
  let material = materialConstants(input.material);
  var result = defaultSurface(input);
  result.baseColor = material.ink.rgb;
  result.roughness = 0.9;
  // With alphaMode 'mask' the gaps are cut out of the picture and of the shadow.
  result.alpha = step(fract(input.uv0.y * material.bands), 0.6);
  return result;
}
