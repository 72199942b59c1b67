// A 4×4 grid of spheres, each a quad that its fragments round off. The view is orthographic, from −1 to 1.

const RADIUS = 0.3;

struct Sphere {
  @builtin(position) position: vec4f,
  @location(0) offset: vec2f,
}

struct Surface {
  @location(0) albedo: vec4f,
  @location(1) normal: vec4f,
  @builtin(frag_depth) depth: f32,
}

@vertex fn place(@builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Sphere {
  let centre = (vec2f(vec2u(index % 4, index / 4)) - 1.5) * 0.45;
  let offset = vec2f(vec2u(corner & 1, corner >> 1)) * 2 - 1;
  return Sphere(vec4f(centre + offset * RADIUS, 0, 1), offset);
}

@fragment fn describe(sphere: Sphere) -> Surface {
  let squared = 1 - dot(sphere.offset, sphere.offset);
  if (squared < 0) {
    discard;
  }
  let normal = vec3f(sphere.offset, sqrt(squared));
  return Surface(vec4f(0.9), vec4f(normal, 0), normal.z * RADIUS);
}
