// One full-screen quad for each light, added up. A subpass input is a texture, loaded at the fragment's own pixel.

@group(0) @binding(0) var albedo: texture_2d<f32>;
@group(0) @binding(1) var normal: texture_2d<f32>;
@group(0) @binding(2) var depth: texture_depth_2d;

const POSITIONS = array(vec3f(-1, 0.8, 0.9), vec3f(1, 0.8, 0.9), vec3f(0, -1.1, 0.9));
const COLORS = array(vec3f(1.5, 0.15, 0.1), vec3f(0.1, 1.3, 0.2), vec3f(0.15, 0.3, 1.6));

struct Light {
  @builtin(position) position: vec4f,
  @location(0) at: vec2f,
  @location(1) @interpolate(flat) index: u32,
}

@vertex fn cover(@builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Light {
  let at = vec2f(vec2u(corner & 1, corner >> 1)) * 2 - 1;
  return Light(vec4f(at, 0, 1), at, index);
}

@fragment fn shine(light: Light) -> @location(0) vec4f {
  let pixel = vec2u(light.position.xy);
  let toLight = POSITIONS[light.index] - vec3f(light.at, textureLoad(depth, pixel, 0));
  let facing = max(dot(textureLoad(normal, pixel, 0).xyz, normalize(toLight)), 0);
  return vec4f(textureLoad(albedo, pixel, 0).rgb * COLORS[light.index] * facing / (1 + dot(toLight, toLight)), 0);
}
