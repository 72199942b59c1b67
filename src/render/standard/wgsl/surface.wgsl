// What a material's `fn surface(input: Fragment) -> Surface` is given and gives back.

#include "heddle/view"

// Set by the material.
@option const alphaMasked: bool = false;
@option const alphaBlended: bool = false;
@option const unlit: bool = false;
@option const clearcoatLayer: bool = false;
@option const sheenLayer: bool = false;
@option const transmissive: bool = false;

// One pixel of a mesh, in world space.
struct Fragment {
  position: vec3f,
  // Unit vectors. The normal is the face's own where the mesh has none, and is turned round on a back face.
  normal: vec3f,
  toViewer: vec3f,
  // Zero where the mesh has none.
  tangent: vec4f,
  uv0: vec2f,
  uv1: vec2f,
  color: vec4f,
  pixel: vec2f,
  // The change of position from one pixel to the next.
  positionDx: vec3f,
  positionDy: vec3f,
  material: u32,
  object: u32,
  // The object's mean scale.
  scale: f32,
  frontFacing: bool,
  receivesShadows: bool,
  // False for points and lines without normals, which cannot be lit.
  hasNormal: bool,
}

// The terms of glTF's material model. Colours are linear and not premultiplied.
struct Surface {
  baseColor: vec3f,
  alpha: f32,
  alphaCutoff: f32,
  normal: vec3f,
  metallic: f32,
  roughness: f32,
  emissive: vec3f,
  occlusion: f32,
  ior: f32,
  specular: f32,
  specularColor: vec3f,
  clearcoat: f32,
  clearcoatRoughness: f32,
  clearcoatNormal: vec3f,
  sheenColor: vec3f,
  sheenRoughness: f32,
  transmission: f32,
  // In world units.
  thickness: f32,
  // The fraction of light lost for each unit of thickness, as an exponent.
  absorption: vec3f,
}

// Plastic of the mesh's vertex colour.
fn defaultSurface(input: Fragment) -> Surface {
  var result: Surface;
  result.baseColor = input.color.rgb;
  result.alpha = input.color.a;
  result.alphaCutoff = 0.5;
  result.normal = input.normal;
  result.roughness = 0.5;
  result.occlusion = 1.0;
  result.ior = 1.5;
  result.specular = 1.0;
  result.specularColor = vec3f(1.0);
  result.clearcoatNormal = input.normal;
  return result;
}

fn normalizeOr(vector: vec3f, fallback: vec3f) -> vec3f {
  let squared = dot(vector, vector);
  return select(fallback, vector * inverseSqrt(squared), squared > 1e-30);
}

// The world normal for a `texel` of a normal map that was read at `uv`.
fn applyNormalMap(input: Fragment, uv: vec2f, texel: vec3f, strength: f32) -> vec3f {
  let side = select(-1.0, 1.0, input.frontFacing);
  let front = input.normal * side;
  let uvDx = dpdx(uv);
  let uvDy = dpdy(uv);
  var tangent = input.tangent.xyz;
  var handedness = input.tangent.w;
  if (handedness == 0.0) {
    // Without tangents, solve for how position changes with u and v. A map's green points to smaller v.
    let orientation = sign(uvDx.x * uvDy.y - uvDx.y * uvDy.x);
    tangent = (input.positionDx * uvDy.y - input.positionDy * uvDx.y) * orientation;
    let up = (input.positionDx * uvDy.x - input.positionDy * uvDx.x) * orientation;
    handedness = dot(cross(front, tangent), up);
  }
  tangent = normalizeOr(tangent - front * dot(front, tangent), vec3f(0.0));
  let bitangent = cross(front, tangent) * sign(handedness);
  let local = texel * 2.0 - 1.0;
  return normalizeOr((tangent * local.x + bitangent * local.y) * strength + front * local.z, front) * side;
}
