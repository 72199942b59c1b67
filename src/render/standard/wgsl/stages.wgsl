// What the forward and depth entry points share. The material supplies `fn displace` and `fn surface`.

#include "heddle/mesh"
#include "heddle/surface"

struct Varyings {
  @builtin(position) clip: vec4f,
  // Relative to the camera, so that its derivatives stay precise far from the origin.
  @location(0) offset: vec3f,
  @location(1) normal: vec3f,
  @location(2) tangent: vec4f,
  @location(3) uv: vec4f,
  // Centroid, since a multisampled edge would otherwise extrapolate to negative colours.
  @location(4) @interpolate(perspective, centroid) color: vec4f,
  // Material, object, flags, and the bits of the scale.
  @location(5) @interpolate(flat) ids: vec4u,
}

@vertex
fn vertexMain(@builtin(vertex_index) vertexIndex: u32, @builtin(instance_index) instanceIndex: u32) -> Varyings {
  let vertex = displace(meshVertex(vertexIndex, instanceIndex));
  return Varyings(
    view.worldToClip * vec4f(vertex.position, 1.0),
    vertex.position - view.position,
    vertex.normal,
    vertex.tangent,
    vec4f(vertex.uv0, vertex.uv1),
    vertex.color,
    vec4u(vertex.material, vertex.object, vertex.flags, bitcast<u32>(vertex.scale)),
  );
}

fn fragmentOf(varyings: Varyings, frontFacing: bool) -> Fragment {
  var input: Fragment;
  input.position = varyings.offset + view.position;
  input.toViewer = select(normalize(-varyings.offset), -view.forward, view.isOrthographic != 0u);
  input.positionDx = dpdx(varyings.offset);
  input.positionDy = dpdy(varyings.offset);
  // Pixel rows run down, so this faces the viewer whichever side is seen.
  let face = normalizeOr(cross(input.positionDy, input.positionDx), input.toViewer);
  input.normal = normalizeOr(select(-varyings.normal, varyings.normal, frontFacing), face);
  input.hasNormal = (varyings.ids.z & 2u) == 0u || any(varyings.normal != vec3f(0.0));
  input.tangent = varyings.tangent;
  input.uv0 = varyings.uv.xy;
  input.uv1 = varyings.uv.zw;
  input.color = varyings.color;
  input.pixel = varyings.clip.xy;
  input.material = varyings.ids.x;
  input.object = varyings.ids.y;
  input.scale = bitcast<f32>(varyings.ids.w);
  input.frontFacing = frontFacing;
  input.receivesShadows = (varyings.ids.z & 1u) != 0u;
  return input;
}
