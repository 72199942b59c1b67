fn surface(input: Fragment) -> Surface {
  var result = defaultSurface(input);
  let share = f32(materialConstants(input.material).ink_bands) / FULL;
  result.baseColor = read_tint(input.material).rgb * share + sample_ink_map_image(input.uv0).b;
  return result;
}
