// glTF's metallic-roughness material. An image that is not set reads as white, and costs nothing.

fn mapUv(input: Fragment, uvSet: u32, transform: mat3x2f) -> vec2f {
  return transform * vec3f(select(input.uv0, input.uv1, uvSet == 1u), 1.0);
}

fn surface(input: Fragment) -> Surface {
  let m = materialConstants(input.material);
  var result = defaultSurface(input);

  let color = input.color * m.baseColor * sample_baseColorTexture(mapUv(input, m.baseColorTexture_uvSet, m.baseColorTexture_transform));
  result.baseColor = color.rgb;
  result.alpha = color.a;
  result.alphaCutoff = m.alphaCutoff;

  let finish = sample_metallicRoughnessTexture(mapUv(input, m.metallicRoughnessTexture_uvSet, m.metallicRoughnessTexture_transform));
  result.metallic = m.metallic * finish.b;
  result.roughness = m.roughness * finish.g;
  result.emissive = m.emissive.rgb * m.emissiveStrength * sample_emissiveTexture(mapUv(input, m.emissiveTexture_uvSet, m.emissiveTexture_transform)).rgb;
  if (has_normalTexture) {
    let uv = mapUv(input, m.normalTexture_uvSet, m.normalTexture_transform);
    result.normal = applyNormalMap(input, uv, sample_normalTexture(uv).xyz, m.normalScale);
  }
  if (has_occlusionTexture) {
    result.occlusion = mix(1.0, sample_occlusionTexture(mapUv(input, m.occlusionTexture_uvSet, m.occlusionTexture_transform)).r, m.occlusionStrength);
  }

  result.ior = m.ior;
  result.specular = m.specular * sample_specularTexture(mapUv(input, m.specularTexture_uvSet, m.specularTexture_transform)).a;
  result.specularColor = m.specularColor.rgb * sample_specularColorTexture(mapUv(input, m.specularColorTexture_uvSet, m.specularColorTexture_transform)).rgb;

  result.clearcoat = m.clearcoat * sample_clearcoatTexture(mapUv(input, m.clearcoatTexture_uvSet, m.clearcoatTexture_transform)).r;
  result.clearcoatRoughness = m.clearcoatRoughness * sample_clearcoatRoughnessTexture(mapUv(input, m.clearcoatRoughnessTexture_uvSet, m.clearcoatRoughnessTexture_transform)).g;
  if (has_clearcoatNormalTexture) {
    let uv = mapUv(input, m.clearcoatNormalTexture_uvSet, m.clearcoatNormalTexture_transform);
    result.clearcoatNormal = applyNormalMap(input, uv, sample_clearcoatNormalTexture(uv).xyz, m.clearcoatNormalScale);
  }

  result.sheenColor = m.sheenColor.rgb * sample_sheenColorTexture(mapUv(input, m.sheenColorTexture_uvSet, m.sheenColorTexture_transform)).rgb;
  result.sheenRoughness = m.sheenRoughness * sample_sheenRoughnessTexture(mapUv(input, m.sheenRoughnessTexture_uvSet, m.sheenRoughnessTexture_transform)).a;

  result.transmission = m.transmission * sample_transmissionTexture(mapUv(input, m.transmissionTexture_uvSet, m.transmissionTexture_transform)).r;
  result.thickness = m.thickness * input.scale * sample_thicknessTexture(mapUv(input, m.thicknessTexture_uvSet, m.thicknessTexture_transform)).g;
  result.absorption = m.absorption;
  return result;
}
