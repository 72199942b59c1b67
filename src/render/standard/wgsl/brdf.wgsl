// The lobes of glTF's material model. `alpha` is roughness squared.

const HALF_TURN = 3.14159265;

// The GGX distribution times the height-correlated Smith visibility.
fn specularLobe(alpha: f32, nl: f32, nv: f32, nh: f32) -> f32 {
  let alpha2 = alpha * alpha;
  let spread = (1.0 - nh * nh) + nh * nh * alpha2;
  let masking = nl * sqrt(mix(nv * nv, 1.0, alpha2)) + nv * sqrt(mix(nl * nl, 1.0, alpha2));
  return 0.5 * alpha2 / (HALF_TURN * spread * spread * max(masking, 1e-6));
}

// The "Charlie" distribution times Ashikhmin's visibility.
fn sheenLobe(alpha: f32, nl: f32, nv: f32, nh: f32) -> f32 {
  let distribution = (2.0 + 1.0 / alpha) * pow(max(1.0 - nh * nh, 1e-6), 0.5 / alpha) / (2.0 * HALF_TURN);
  return distribution / (4.0 * (nl + nv - nl * nv));
}

// How far Schlick's Fresnel term has gone from its head-on value to its grazing one.
fn grazing(cosine: f32) -> f32 {
  let rest = 1.0 - cosine;
  let squared = rest * rest;
  return squared * squared * rest;
}

fn largest(color: vec3f) -> f32 {
  return max(color.r, max(color.g, color.b));
}

// Widens a highlight by how much the normal turns within a pixel, so that it does not sparkle.
fn filteredRoughness(roughness: f32, turn: f32) -> f32 {
  let clamped = clamp(roughness, 0.05, 1.0);
  let alpha = clamped * clamped;
  return sqrt(sqrt(min(alpha * alpha + turn, 1.0)));
}
