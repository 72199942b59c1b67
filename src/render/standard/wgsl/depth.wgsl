// Shadows of solid surfaces, which need no fragment stage.

#include "heddle/mesh"
#include "heddle/surface"

@vertex
fn vertexMain(@builtin(vertex_index) vertexIndex: u32, @builtin(instance_index) instanceIndex: u32) -> @builtin(position) vec4f {
  return view.worldToClip * vec4f(displace(meshVertex(vertexIndex, instanceIndex)).position, 1.0);
}
