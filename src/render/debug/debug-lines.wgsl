#include "heddle/view"

struct LineEnd {
  position: vec4f,
  color: vec4f,
}

@srg(draw) var<storage> lineEnds: array<LineEnd>;

struct Varyings {
  @builtin(position) position: vec4f,
  @location(0) color: vec4f,
}

@vertex
fn vertexMain(@builtin(vertex_index) end: u32, @builtin(instance_index) line: u32) -> Varyings {
  let point = lineEnds[2u * line + end];
  return Varyings(view.worldToClip * point.position, point.color);
}

@fragment
fn fragmentMain(input: Varyings) -> @location(0) vec4f {
  return input.color;
}
