// `shade` turns a Surface into light. Each layer passes on what it does not reflect, so a white surface of any kind
// returns exactly the light that falls on it.

#include "heddle/surface"
#include "heddle/brdf"
#include "heddle/environment"
#include "heddle/shadows"

// Set by the scene.
@option const localLights: bool = false;
@option const sunShadows: bool = false;
@option const localShadows: bool = false;
@option const environmentLight: bool = false;
@option const fog: bool = false;

// Made by albedo-table.ts.
@srg(scene) var albedoTable: texture_2d<f32>;
@srg(pass, optional) var transmissionImage: texture_2d<f32>;

const ALBEDO_TABLE_SIZE = 24.0;

// What the specular lobe reflects in all is x times its head-on colour plus y times its grazing one. z is for sheen.
fn lobeAlbedo(nv: f32, roughness: f32) -> vec3f {
  let uv = (vec2f(sqrt(nv), roughness) * (ALBEDO_TABLE_SIZE - 1.0) + 0.5) / ALBEDO_TABLE_SIZE;
  return textureSampleLevel(albedoTable, lightingSampler, uv, 0.0).xyz;
}

// What does not depend on the light. Each colour is already dimmed by the layers above it.
struct Lobes {
  nv: f32,
  roughness: f32,
  diffuse: vec3f,
  transmitted: vec3f,
  headOn: vec3f,
  edgeOn: vec3f,
  specularAlbedo: vec3f,
  sheen: vec3f,
  sheenRoughness: f32,
  sheenAlbedo: f32,
  coatNv: f32,
  coatRoughness: f32,
  coatAlbedo: f32,
}

fn lobesOf(terms: Surface, input: Fragment) -> Lobes {
  let normalDx = dpdx(input.normal);
  let normalDy = dpdy(input.normal);
  let turn = min(0.25 * (dot(normalDx, normalDx) + dot(normalDy, normalDy)), 0.1);
  var lobes: Lobes;
  lobes.nv = clamp(dot(terms.normal, input.toViewer), 1e-3, 1.0);
  lobes.roughness = filteredRoughness(terms.roughness, turn);

  var reaching = 1.0;
  if (clearcoatLayer) {
    lobes.coatNv = clamp(dot(terms.clearcoatNormal, input.toViewer), 1e-3, 1.0);
    lobes.coatRoughness = filteredRoughness(terms.clearcoatRoughness, turn);
    let albedo = lobeAlbedo(lobes.coatNv, lobes.coatRoughness);
    lobes.coatAlbedo = terms.clearcoat * (0.04 * albedo.x + albedo.y);
    reaching -= lobes.coatAlbedo;
  }
  if (sheenLayer) {
    lobes.sheenRoughness = clamp(terms.sheenRoughness, 0.07, 1.0);
    lobes.sheenAlbedo = lobeAlbedo(lobes.nv, lobes.sheenRoughness).z;
    lobes.sheen = terms.sheenColor * reaching;
    reaching *= 1.0 - largest(terms.sheenColor) * lobes.sheenAlbedo;
  }

  // The lobe models one bounce among the microfacets. The gains put back what would leave after several.
  let albedo = lobeAlbedo(lobes.nv, lobes.roughness);
  let lost = 1.0 / (albedo.x + albedo.y) - 1.0;
  let contrast = (terms.ior - 1.0) / (terms.ior + 1.0);
  let dielectric = min(contrast * contrast * terms.specularColor, vec3f(1.0));
  let dielectricGain = terms.specular * (1.0 + dielectric * lost);
  let metalGain = 1.0 + terms.baseColor * lost;
  let metallic = saturate(terms.metallic);
  lobes.headOn = mix(dielectric * dielectricGain, terms.baseColor * metalGain, metallic) * reaching;
  lobes.edgeOn = mix(dielectricGain, metalGain, metallic) * reaching;
  lobes.specularAlbedo = lobes.headOn * albedo.x + lobes.edgeOn * albedo.y;

  let entering = 1.0 - largest((dielectric * albedo.x + albedo.y) * dielectricGain);
  lobes.diffuse = terms.baseColor * ((1.0 - metallic) * entering * reaching);
  if (transmissive) {
    lobes.transmitted = lobes.diffuse * saturate(terms.transmission);
    lobes.diffuse -= lobes.transmitted;
  }
  return lobes;
}

// The radiance towards the viewer for one lux from `toLight`.
fn reflectance(terms: Surface, lobes: Lobes, toViewer: vec3f, toLight: vec3f) -> vec3f {
  let halfway = normalizeOr(toViewer + toLight, terms.normal);
  let nl = saturate(dot(terms.normal, toLight));
  let nh = saturate(dot(terms.normal, halfway));
  let edge = grazing(saturate(dot(toViewer, halfway)));
  var sum = lobes.diffuse / HALF_TURN + mix(lobes.headOn, lobes.edgeOn, edge) * specularLobe(lobes.roughness * lobes.roughness, nl, lobes.nv, nh);
  if (sheenLayer) {
    sum += lobes.sheen * sheenLobe(lobes.sheenRoughness * lobes.sheenRoughness, nl, lobes.nv, nh);
  }
  sum *= nl;
  if (clearcoatLayer) {
    let coatNl = saturate(dot(terms.clearcoatNormal, toLight));
    let lobe = specularLobe(lobes.coatRoughness * lobes.coatRoughness, coatNl, lobes.coatNv, saturate(dot(terms.clearcoatNormal, halfway)));
    sum += terms.clearcoat * mix(0.04, 1.0, edge) * lobe * coatNl;
  }
  return sum;
}

// One loop serves every kind of light, so that the lobes are compiled once.
fn directLight(terms: Surface, input: Fragment, lobes: Lobes) -> vec3f {
  let suns = lightList.directionalCount;
  var cluster = vec2u(0u);
  if (localLights) {
    cluster = clusterAt(input.position);
  }
  var sum = vec3f(0.0);
  for (var step = 0u; step < suns + cluster.y; step++) {
    var index = step;
    if (localLights && step >= suns) {
      index = lightClusters.words[cluster.x + step - suns];
    }
    let light = lightList.lights[index];
    var incidence = vec4f(-light.direction, 1.0);
    if (localLights && step >= suns) {
      incidence = localIncidence(light, input.position);
    }
    if (incidence.w <= 0.0) {
      continue;
    }
    if (light.shadowCount > 0u && input.receivesShadows && max(dot(terms.normal, incidence.xyz), dot(input.normal, incidence.xyz)) > 0.0) {
      if (sunShadows && step < suns) {
        incidence.w *= sunVisibility(light, input.position, input.normal);
      }
      if (localShadows && step >= suns) {
        incidence.w *= localVisibility(light, input.position, input.normal, incidence.xyz);
      }
    }
    sum += light.color * incidence.w * reflectance(terms, lobes, input.toViewer, incidence.xyz);
  }
  return sum;
}

// A rough lobe leans from the mirror direction towards the normal.
fn reflectedRadiance(normal: vec3f, toViewer: vec3f, roughness: f32) -> vec3f {
  let alpha = roughness * roughness;
  return environmentRadiance(mix(reflect(-toViewer, normal), normal, alpha * alpha), roughness);
}

fn ambientLight(terms: Surface, input: Fragment, lobes: Lobes) -> vec3f {
  // A narrow lobe seen head-on escapes a crevice that a wide or grazing one does not.
  let openness = mix(terms.occlusion, 1.0, terms.occlusion * lobes.nv * (1.0 - lobes.roughness));
  var matte = lobes.diffuse;
  if (sheenLayer) {
    matte += lobes.sheen * lobes.sheenAlbedo;
  }
  var glossy = lobes.specularAlbedo * reflectedRadiance(terms.normal, input.toViewer, lobes.roughness);
  if (clearcoatLayer) {
    glossy += lobes.coatAlbedo * reflectedRadiance(terms.clearcoatNormal, input.toViewer, lobes.coatRoughness);
  }
  // At roughness 1 the lobe is the cosine, so that level is the irradiance over π.
  return matte * environmentRadiance(terms.normal, 1.0) * terms.occlusion + glossy * openness;
}

// The opaque picture where the refracted ray leaves the volume, premultiplied, and blurred by roughness.
fn pictureBehind(terms: Surface, input: Fragment) -> vec4f {
  let ray = refract(-input.toViewer, terms.normal, 1.0 / max(terms.ior, 1.0)) * terms.thickness;
  let clip = view.worldToClip * vec4f(input.position + ray, 1.0);
  let uv = view.tile.xy + (clip.xy / max(clip.w, 1e-6) * vec2f(0.5, -0.5) + 0.5) * view.tile.zw;
  let size = vec2f(textureDimensions(transmissionImage));
  let blur = 0.25 * size.y * terms.roughness * terms.roughness * saturate(terms.ior * 2.0 - 2.0);
  let level = log2(1.0 + blur);
  // Four taps on a turned square hide the blocks of a coarse level.
  let arm = vec2f(0.7, 0.3) * blur;
  var sum = vec4f(0.0);
  for (var tap = 0u; tap < 4u; tap++) {
    let offset = select(arm, vec2f(-arm.y, arm.x), tap > 1u) * select(1.0, -1.0, (tap & 1u) == 1u);
    sum += textureSampleLevel(transmissionImage, lightingSampler, uv + offset / size, level);
  }
  return sum * 0.25;
}

// Linear, premultiplied, unexposed light.
fn shade(terms: Surface, input: Fragment) -> vec4f {
  var color = terms.baseColor;
  var cover = 1.0;
  var behind = vec3f(0.0);
  // The part of the pixel that is this surface's own, and not the picture behind, which has its fog already.
  var own = vec3f(1.0);
  if (!unlit) {
    let lobes = lobesOf(terms, input);
    var light = directLight(terms, input, lobes);
    if (environmentLight) {
      light += ambientLight(terms, input, lobes);
    }
    color = select(terms.baseColor, light, input.hasNormal) + terms.emissive * (1.0 - lobes.coatAlbedo);
    if (transmissive) {
      let passed = lobes.transmitted * exp(-terms.absorption * terms.thickness);
      let picture = pictureBehind(terms, input);
      behind = picture.rgb * passed;
      own -= passed;
      cover -= (1.0 - picture.a) * dot(passed, vec3f(1.0 / 3.0));
    }
  }
  if (fog) {
    color = mix(color, ambience.fogColor * own, fogAmount(input.position, input.toViewer));
  }
  // Above this a half float is infinite, which would spread through bloom.
  return vec4f(min(color + behind, vec3f(60000.0)), cover) * terms.alpha;
}
