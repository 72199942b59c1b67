// Picks evenly spaced texels of an image as floats. The type `Source` and `placeOf` are declared before this text.

struct Samples {
  size: vec2u,
  sourceSize: vec2u,
  values: array<vec4f>,
}

@group(0) @binding(0) var source: Source;
@group(0) @binding(1) var<storage, read_write> samples: Samples;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if any(id.xy >= samples.size) {
    return;
  }
  let texel = (2u * id.xy + 1u) * samples.sourceSize / (2u * samples.size);
  // The last argument is the mip level or the sample.
  samples.values[id.y * samples.size.x + id.x] = vec4f(textureLoad(source, placeOf(texel), 0));
}
