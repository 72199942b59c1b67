@group(0) @binding(0) var<storage, read> sourceWords: array<u32>;
@group(0) @binding(1) var sourceImage: texture_2d_array<u32>;

fn scramble(a: u32, b: u32) -> u32 {
  let bits = (a ^ (a >> 15u)) * 0x2c1b3c6du + b + 1u;
  return bits ^ (bits >> 13u);
}

fn input(word: u32) -> u32 {
  let side = textureDimensions(sourceImage).x;
  let texel = textureLoad(sourceImage, vec2u(word % side, word / side % side), 0, 0).r;
  return scramble(sourceWords[word], texel);
}
