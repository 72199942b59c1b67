// Each curve takes linear light with sRGB's primaries, and gives linear display light from 0 to 1.

// Khronos PBR Neutral. Below the knee a colour only loses the 4% that a dielectric's reflection added to it.
fn neutralCurve(light: vec3f) -> vec3f {
  const reflectance = 0.04;
  const knee = 0.8 - reflectance;
  const desaturation = 0.15;

  let least = min(min(light.r, min(light.g, light.b)), 2.0 * reflectance);
  let color = light - (least - least * least / (4.0 * reflectance));
  let peak = peakOf(color);
  if (peak <= knee) {
    return color;
  }
  let compressed = 1.0 - (1.0 - knee) * (1.0 - knee) / (peak + 1.0 - 2.0 * knee);
  let saturation = 1.0 / (desaturation * (peak - compressed) + 1.0);
  return mix(vec3f(compressed), color * (compressed / peak), saturation);
}

// Stephen Hill's fit of the ACES rendering and sRGB output transforms. The matrices are written by rows.
fn acesCurve(light: vec3f) -> vec3f {
  const toRendering = mat3x3f(0.59719, 0.35458, 0.04823, 0.07600, 0.90834, 0.01566, 0.02840, 0.13383, 0.83777);
  const toDisplay = mat3x3f(1.60475, -0.53108, -0.07367, -0.10208, 1.10813, -0.00605, -0.00327, -0.07276, 1.07602);
  // ACES is graded for a dark room. This gain keeps middle grey about where the other curves have it.
  const gain = 1.0 / 0.6;

  let x = (light * gain) * toRendering;
  let fitted = (x * (x + 0.0245786) - 0.000090537) / (x * (0.983729 * x + 0.4329510) + 0.238081);
  return saturate(fitted * toDisplay);
}

// Troy Sobotka's AgX, with Benjamin Wrensch's polynomial for its sigmoid. The matrices are written by rows.
fn agxCurve(light: vec3f) -> vec3f {
  const inset = mat3x3f(0.8424791, 0.0784336, 0.0792237, 0.0423282, 0.8784686, 0.0791661, 0.0423757, 0.0784336, 0.8791430);
  const outset = mat3x3f(1.1968790, -0.0980209, -0.0990297, -0.0528969, 1.1519031, -0.0989612, -0.0529716, -0.0980435, 1.1510737);
  // 10 stops below middle grey, and 6.5 above.
  const lowestStop = -12.47393;
  const stops = 16.5;

  let x = saturate((log2(max(light * inset, vec3f(1e-10))) - lowestStop) / stops);
  let sigmoid = (((((15.5 * x - 40.14) * x + 31.96) * x - 6.868) * x + 0.4298) * x + 0.1191) * x - 0.00232;
  return pow(clamp(sigmoid * outset, vec3f(1e-10), vec3f(1.0)), vec3f(2.2));
}
