// Shows the environment wherever nothing was drawn.

#include "heddle/environment"

struct Sky {
  @builtin(position) clip: vec4f,
  @location(0) direction: vec3f,
}

@vertex
fn vertexMain(@builtin(vertex_index) index: u32) -> Sky {
  let corner = vec2f(vec2u(index & 1u, index >> 1u)) * 4.0 - 1.0;
  let projection = view.viewToClip;
  let inPicture = (view.tile.xy + (corner * vec2f(0.5, -0.5) + 0.5) * view.tile.zw - 0.5) * vec2f(1.0, -1.0);
  let size = view.size / view.tile.zw;
  // All rays of an orthographic camera would show one colour, so it gets those of a lens of 53 degrees.
  let slopes = select(
    (corner + projection[2].xy) / vec2f(projection[0].x, projection[1].y),
    inPicture * vec2f(size.x / size.y, 1.0),
    view.isOrthographic != 0u,
  );
  return Sky(vec4f(corner, 0.0, 1.0), (vec4f(slopes, -1.0, 0.0) * view.worldToView).xyz);
}

@fragment
fn fragmentMain(sky: Sky) -> @location(0) vec4f {
  return vec4f(min(environmentRadiance(sky.direction, ambience.backgroundBlur), vec3f(60000.0)), 1.0);
}
