struct Shape { center: vec2f, size: f32, kind: f32 }
struct Draw { vertexCount: u32, instanceCount: atomic<u32>, firstVertex: u32, firstInstance: u32 }

@group(0) @binding(0) var<storage> shapes: array<Shape>;
// One list for each kind, each with room for all shapes.
@group(0) @binding(1) var<storage, read_write> survivors: array<u32>;
@group(0) @binding(2) var<storage, read_write> draws: array<Draw>;
var<immediate> circle: vec3f;

@compute @workgroup_size(64)
fn cull(@builtin(global_invocation_id) id: vec3u) {
  let count = arrayLength(&shapes);
  if (id.x >= count || distance(shapes[id.x].center, circle.xy) > circle.z) {
    return;
  }
  let kind = u32(shapes[id.x].kind);
  survivors[kind * count + atomicAdd(&draws[kind].instanceCount, 1u)] = id.x;
}
