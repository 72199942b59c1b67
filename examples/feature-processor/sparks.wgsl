#include "heddle/view"

// The sparks that the view was given, in sorted order.
@srg(pass) var<storage> instances: array<u32>;
@srg(draw) var<storage> sparks: array<vec4f>;

struct Varyings {
  @builtin(position) position: vec4f,
  @location(0) offset: vec2f,
  @location(1) age: f32,
}

@vertex
fn place(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> Varyings {
  let spark = sparks[instances[instance]];
  let offset = vec2f(vec2u(corner & 1u, corner >> 1u)) * 2.0 - 1.0;
  let inView = view.worldToView * vec4f(spark.xyz, 1.0) + vec4f(0.03 * offset, 0.0, 0.0);
  return Varyings(view.viewToClip * inView, offset, spark.w);
}

@fragment
fn paint(input: Varyings) -> @location(0) vec4f {
  let cover = saturate(1.0 - dot(input.offset, input.offset));
  return cover * vec4f(mix(vec3f(6.0, 3.0, 0.6), vec3f(0.6, 0.03, 0.0), input.age), 1.0);
}
