@group(0) @binding(0) var source: texture_2d<f32>;
var<immediate> sampleIndex: u32;

@vertex fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(vec2u(corner & 1, corner >> 1)) * 4 - 1, 0, 1);
}

// A chequered floor up to the horizon, which one sample a pixel turns into noise.
fn floorAt(pixel: vec2f) -> f32 {
  let cell = vec2i(floor(vec2f(pixel.x - 128, 256) / (pixel.y + 1) * 3));
  return f32((cell.x + cell.y) & 1);
}

// Adds one sample, taken at another place in the pixel each frame. Alpha counts the samples.
@fragment fn accumulate(@builtin(position) at: vec4f) -> @location(0) vec4f {
  let jitter = fract(f32(sampleIndex) * vec2f(0.7548777, 0.5698403) + 0.5) - 0.5;
  return textureLoad(source, vec2u(at.xy), 0) + vec4f(vec3f(floorAt(at.xy + jitter)), 1);
}

@fragment fn average(@builtin(position) at: vec4f) -> @location(0) vec4f {
  let sum = textureLoad(source, vec2u(at.xy), 0);
  return sum / sum.a;
}
