// Vertices are read from storage, so one pipeline serves every vertex layout, and one draw many geometries.

// Whether the geometry is skinned or morphed. The mesh processor sets it.
@option const deformed: bool = false;

// A geometry with a material. Places are in words of the geometry page.
struct MeshPart {
  vertices: u32,
  // Bits 0 to 6 say which attributes there are. The stride is in bits 8 to 15, and the flags from bit 16.
  format: u32,
  indices: u32,
  lastIndex: u32,
  material: u32,
  morphs: u32,
  // The number of targets, and from bit 16 the words that each has for a vertex.
  morphFormat: u32,
  vertexCount: u32,
}

@srg(pass) var<storage> instances: array<u32>;
@group(1) @binding(0) var<storage> meshWorlds: array<mat3x4f>;
@group(1) @binding(1) var<storage> meshLinks: array<u32>;
@group(1) @binding(2) var<storage> meshParts: array<MeshPart>;
@group(1) @binding(3) var<storage> meshWords: array<u32>;
@group(1) @binding(4) var<storage> meshPoses: array<vec4f>;

const MESH_RECEIVES_SHADOWS = 1u;
const MESH_POINTS_OR_LINES = 2u;
// The draw has no index buffer, though the geometry has indices.
const MESH_PULLS_INDICES = 4u;

// In world space. Normal and tangent are zero where the geometry has none.
struct MeshVertex {
  position: vec3f,
  normal: vec3f,
  tangent: vec4f,
  uv0: vec2f,
  uv1: vec2f,
  color: vec4f,
  // The object's mean scale.
  scale: f32,
  // The row for materialConstants.
  material: u32,
  // The object's index in its scene.
  object: u32,
  flags: u32,
}

fn meshVec2(at: u32) -> vec2f {
  return bitcast<vec2f>(vec2u(meshWords[at], meshWords[at + 1u]));
}

fn meshVec3(at: u32) -> vec3f {
  return bitcast<vec3f>(vec3u(meshWords[at], meshWords[at + 1u], meshWords[at + 2u]));
}

fn meshVec4(at: u32) -> vec4f {
  return vec4f(meshVec3(at), bitcast<f32>(meshWords[at + 3u]));
}

fn meshUnit(v: vec3f) -> vec3f {
  // Scaled first, since the square of a tiny or huge object's normal leaves the range of a float.
  let largest = max(abs(v.x), max(abs(v.y), abs(v.z)));
  return select(vec3f(0.0), normalize(v / largest), largest > 0.0);
}

// The columns of a transform are the rows of its 3×4 matrix, so points multiply from the left.
fn meshTransform(source: MeshVertex, m: mat3x4f) -> MeshVertex {
  var vertex = source;
  let cofactors = mat3x3f(cross(m[1].xyz, m[2].xyz), cross(m[2].xyz, m[0].xyz), cross(m[0].xyz, m[1].xyz));
  let handedness = select(1.0, -1.0, dot(m[0].xyz, cofactors[0]) < 0.0);
  vertex.position = vec4f(source.position, 1.0) * m;
  vertex.normal = meshUnit(source.normal * cofactors) * handedness;
  vertex.tangent = vec4f(meshUnit(vec4f(source.tangent.xyz, 0.0) * m), source.tangent.w * handedness);
  return vertex;
}

fn meshMorph(source: MeshVertex, part: MeshPart, index: u32, weights: u32) -> MeshVertex {
  var vertex = source;
  let stride = part.morphFormat >> 16u;
  for (var i = 0u; i < (part.morphFormat & 0xffffu); i++) {
    let weight = meshPoses[(weights + i) >> 2u][(weights + i) & 3u];
    if (weight != 0.0) {
      let at = part.morphs + (i * part.vertexCount + index) * stride;
      vertex.position += weight * meshVec3(at);
      if (stride > 3u && (part.format & 1u) != 0u) { vertex.normal += weight * meshVec3(at + 3u); }
      if (stride > 6u && (part.format & 2u) != 0u) { vertex.tangent += vec4f(weight * meshVec3(at + 6u), 0.0); }
    }
  }
  return vertex;
}

fn meshSkin(at: u32, palette: u32) -> mat3x4f {
  let joints = (palette >> 2u) + 3u * vec4u(meshVec4(at));
  let weights = meshVec4(at + 4u);
  var blend = mat3x4f();
  for (var i = 0; i < 4; i++) {
    if (weights[i] != 0.0) {
      blend += weights[i] * mat3x4f(meshPoses[joints[i]], meshPoses[joints[i] + 1u], meshPoses[joints[i] + 2u]);
    }
  }
  return blend;
}

// Takes the built-in vertex and instance indices.
fn meshVertex(vertexIndex: u32, instanceIndex: u32) -> MeshVertex {
  let object = instances[instanceIndex];
  let part = meshParts[meshLinks[3u * object]];
  // A draw of several geometries is as long as the longest. The others repeat a vertex, which draws nothing.
  var index = min(vertexIndex, part.lastIndex);
  if (((part.format >> 16u) & MESH_PULLS_INDICES) != 0u) { index = meshWords[part.indices + index]; }

  var at = part.vertices + index * ((part.format >> 8u) & 255u);
  var vertex: MeshVertex;
  vertex.position = meshVec3(at);
  vertex.color = vec4f(1.0);
  at += 3u;
  if ((part.format & 1u) != 0u) { vertex.normal = meshVec3(at); at += 3u; }
  if ((part.format & 2u) != 0u) { vertex.tangent = meshVec4(at); at += 4u; }
  if ((part.format & 4u) != 0u) { vertex.uv0 = meshVec2(at); at += 2u; }
  if ((part.format & 8u) != 0u) { vertex.uv1 = meshVec2(at); at += 2u; }
  if ((part.format & 16u) != 0u) { vertex.color = meshVec4(at); at += 4u; }

  if (deformed) {
    let palette = meshLinks[3u * object + 1u];
    let weights = meshLinks[3u * object + 2u];
    if (weights != 0u) { vertex = meshMorph(vertex, part, index, weights); }
    if (palette != 0u && (part.format & 32u) != 0u) { vertex = meshTransform(vertex, meshSkin(at, palette)); }
  }

  let world = meshWorlds[object];
  vertex = meshTransform(vertex, world);
  vertex.scale = sqrt((dot(world[0].xyz, world[0].xyz) + dot(world[1].xyz, world[1].xyz) + dot(world[2].xyz, world[2].xyz)) / 3.0);
  vertex.material = part.material;
  vertex.object = object;
  vertex.flags = part.format >> 16u;
  return vertex;
}
