struct ViewConstants {
  worldToView: mat4x4f,
  viewToClip: mat4x4f,
  worldToClip: mat4x4f,
  clipToWorld: mat4x4f,
  position: vec3f,
  time: f32,
  size: vec2f,
  near: f32,
  far: f32,
  forward: vec3f,
  isOrthographic: u32,
  // Left, top, width and height of what is drawn, in fractions of the whole picture. Only tiles are less than all.
  tile: vec4f,
}

@srg(view) var<uniform> view: ViewConstants;
