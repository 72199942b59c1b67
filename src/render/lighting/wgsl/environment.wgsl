// The light that comes from all round, and the air that it passes through.

#include "heddle/view"

// Written by lighting-processor.ts.
struct Ambience {
  fogColor: vec3f,
  fogDensity: f32,
  fogStart: f32,
  fogHeight: f32,
  fogFalloff: f32,
  environmentIntensity: f32,
  // The cosine and sine of its turn about Y.
  environmentTurn: vec2f,
  coarsestLevel: f32,
  backgroundBlur: f32,
}

@srg(scene) var<uniform> ambience: Ambience;
@srg(scene, optional) var environmentMap: texture_cube<f32>;
@srg(scene) var lightingSampler: sampler;

// The mean radiance in a lobe. The coarsest level has roughness 1, and each finer one 0.6 times that of the last.
fn environmentRadiance(direction: vec3f, roughness: f32) -> vec3f {
  let turn = ambience.environmentTurn;
  let turned = vec3f(turn.x * direction.x - turn.y * direction.z, direction.y, turn.y * direction.x + turn.x * direction.z);
  let level = ambience.coarsestLevel - log2(max(roughness, 0.01)) / log2(0.6);
  return textureSampleLevel(environmentMap, lightingSampler, turned, max(level, 0.0)).rgb * ambience.environmentIntensity;
}

// The fraction of a point's light that fog replaces on the way to the viewer.
fn fogAmount(position: vec3f, toViewer: vec3f) -> f32 {
  let path = max(dot(view.position - position, toViewer) - ambience.fogStart, 0.0);
  // Density falls exponentially with height, so its mean along the path follows from the two ends.
  let ends = clamp((vec2f(position.y, position.y + toViewer.y * path) - ambience.fogHeight) * -ambience.fogFalloff, vec2f(-60.0), vec2f(60.0));
  let densities = exp(ends);
  let rise = ends.x - ends.y;
  let mean = select((densities.x - densities.y) / rise, densities.x, abs(rise) < 1e-3);
  return 1.0 - exp(-ambience.fogDensity * mean * path);
}
