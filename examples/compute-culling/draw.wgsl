struct Shape { center: vec2f, size: f32, kind: f32 }
struct Fragment { @builtin(position) position: vec4f, @location(0) color: vec4f }

@group(0) @binding(0) var<storage> shapes: array<Shape>;
@group(0) @binding(1) var<storage> survivors: array<u32>;

// Kind 0, a square, is the first six corners. Kind 1, a triangle, is the last three.
const corners = array(
  vec2f(-1, -1), vec2f(1, -1), vec2f(1, 1), vec2f(-1, -1), vec2f(1, 1), vec2f(-1, 1),
  vec2f(-1, -1), vec2f(1, -1), vec2f(0, 1),
);

// The kind follows from the vertex, since not every device lets an indirect draw have a first instance.
@vertex
fn place(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Fragment {
  let kind = vertex / 6u;
  let shape = shapes[survivors[kind * arrayLength(&shapes) + instance]];
  let color = select(vec4f(1, 0.6, 0.2, 1), vec4f(0.2, 0.6, 1, 1), kind == 1u);
  return Fragment(vec4f(shape.center + corners[vertex] * shape.size, 0, 1), color);
}

@fragment
fn paint(input: Fragment) -> @location(0) vec4f {
  return input.color;
}
