struct Constants {
  worldToClip: mat4x4f,
  toSun: vec4f,
  colors: array<vec4f, 64>,
}

@group(0) @binding(0) var<uniform> constants: Constants;

struct Varyings {
  @builtin(position) position: vec4f,
  @location(0) color: vec3f,
}

fn turned(v: vec3f, turn: vec4f) -> vec3f {
  return vec3f(turn.y * v.x + turn.x * v.z, v.y, turn.y * v.z - turn.x * v.x);
}

@vertex
fn vertexMain(
  @location(0) corner: vec3f,
  @location(1) normal: vec3f,
  @location(2) place: vec4f,
  @location(3) size: vec4f,
  @location(4) turn: vec4f,
) -> Varyings {
  let light = max(dot(turned(normal, turn), constants.toSun.xyz), 0.0) * constants.toSun.w;
  let position = place.xyz + turned(corner * size.xyz, turn);
  return Varyings(constants.worldToClip * vec4f(position, 1.0), constants.colors[u32(place.w)].rgb * light);
}

@fragment
fn paint(input: Varyings) -> @location(0) vec4f {
  return vec4f(pow(input.color, vec3f(1.0 / 2.2)), 1.0);
}
