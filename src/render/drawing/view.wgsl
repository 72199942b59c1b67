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
}

@srg(view) var<uniform> view: ViewConstants;
