// glTF's metallic-roughness material. Only the fields that a variant uses are read.

fn mapUv(input: Fragment, uvSet: u32, transform: mat3x2f) -> vec2f {
  return transform * vec3f(select(input.uv0, input.uv1, uvSet == 1u), 1.0);
}

fn surface(input: Fragment) -> Surface {
  let row = input.material;
  var result = defaultSurface(input);

  var color = input.color * read_baseColor(row);
  if (has_baseColorTexture) {
    color *= sample_baseColorTexture(mapUv(input, read_baseColorTexture_uvSet(row), read_baseColorTexture_transform(row)));
  }
  result.baseColor = color.rgb;
  result.alpha = color.a;
  if (alphaMasked) {
    result.alphaCutoff = read_alphaCutoff(row);
  }

  var finish = vec2f(read_roughness(row), read_metallic(row));
  if (has_metallicRoughnessTexture) {
    finish *= sample_metallicRoughnessTexture(mapUv(input, read_metallicRoughnessTexture_uvSet(row), read_metallicRoughnessTexture_transform(row))).gb;
  }
  result.roughness = finish.x;
  result.metallic = finish.y;

  result.emissive = read_emissive(row).rgb * read_emissiveStrength(row);
  if (has_emissiveTexture) {
    result.emissive *= sample_emissiveTexture(mapUv(input, read_emissiveTexture_uvSet(row), read_emissiveTexture_transform(row))).rgb;
  }
  if (has_normalTexture) {
    let uv = mapUv(input, read_normalTexture_uvSet(row), read_normalTexture_transform(row));
    result.normal = applyNormalMap(input, uv, sample_normalTexture(uv).xyz, read_normalScale(row));
  }
  if (has_occlusionTexture) {
    result.occlusion = mix(1.0, sample_occlusionTexture(mapUv(input, read_occlusionTexture_uvSet(row), read_occlusionTexture_transform(row))).r, read_occlusionStrength(row));
  }

  result.ior = read_ior(row);
  result.specular = read_specular(row);
  result.specularColor = read_specularColor(row).rgb;
  if (has_specularTexture) {
    result.specular *= sample_specularTexture(mapUv(input, read_specularTexture_uvSet(row), read_specularTexture_transform(row))).a;
  }
  if (has_specularColorTexture) {
    result.specularColor *= sample_specularColorTexture(mapUv(input, read_specularColorTexture_uvSet(row), read_specularColorTexture_transform(row))).rgb;
  }

  if (clearcoatLayer) {
    result.clearcoat = read_clearcoat(row);
    result.clearcoatRoughness = read_clearcoatRoughness(row);
    if (has_clearcoatTexture) {
      result.clearcoat *= sample_clearcoatTexture(mapUv(input, read_clearcoatTexture_uvSet(row), read_clearcoatTexture_transform(row))).r;
    }
    if (has_clearcoatRoughnessTexture) {
      result.clearcoatRoughness *= sample_clearcoatRoughnessTexture(mapUv(input, read_clearcoatRoughnessTexture_uvSet(row), read_clearcoatRoughnessTexture_transform(row))).g;
    }
    if (has_clearcoatNormalTexture) {
      let uv = mapUv(input, read_clearcoatNormalTexture_uvSet(row), read_clearcoatNormalTexture_transform(row));
      result.clearcoatNormal = applyNormalMap(input, uv, sample_clearcoatNormalTexture(uv).xyz, read_clearcoatNormalScale(row));
    }
  }

  if (sheenLayer) {
    result.sheenColor = read_sheenColor(row).rgb;
    result.sheenRoughness = read_sheenRoughness(row);
    if (has_sheenColorTexture) {
      result.sheenColor *= sample_sheenColorTexture(mapUv(input, read_sheenColorTexture_uvSet(row), read_sheenColorTexture_transform(row))).rgb;
    }
    if (has_sheenRoughnessTexture) {
      result.sheenRoughness *= sample_sheenRoughnessTexture(mapUv(input, read_sheenRoughnessTexture_uvSet(row), read_sheenRoughnessTexture_transform(row))).a;
    }
  }

  if (transmissive) {
    result.transmission = read_transmission(row);
    result.thickness = read_thickness(row) * input.scale;
    result.absorption = read_absorption(row);
    if (has_transmissionTexture) {
      result.transmission *= sample_transmissionTexture(mapUv(input, read_transmissionTexture_uvSet(row), read_transmissionTexture_transform(row))).r;
    }
    if (has_thicknessTexture) {
      result.thickness *= sample_thicknessTexture(mapUv(input, read_thicknessTexture_uvSet(row), read_thicknessTexture_transform(row))).g;
    }
  }
  return result;
}
