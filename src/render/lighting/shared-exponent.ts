const LARGEST = 65408;
const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(4));

/** A colour as one `rgb9e5ufloat` texel: nine bits a channel, red lowest, and a five-bit exponent biased by 15. */
export function packSharedExponent(red: number, green: number, blue: number): number {
  let largest = Math.max(red, green, blue);
  // Dimming all three keeps the hue of a sun that is too bright for the format.
  const dim = largest > LARGEST ? LARGEST / largest : 1;
  largest *= dim;
  // The nudge picks the next exponent for a value whose mantissa would round up to 512.
  bits.setFloat32(0, largest * (1 + 1 / 1022));
  const exponent = Math.max((bits.getUint32(0) >>> 23) - 111, 0);
  bits.setUint32(0, (151 - exponent) << 23);
  const scale = bits.getFloat32(0) * dim;
  return ((red * scale + 0.5) | ((green * scale + 0.5) << 9) | ((blue * scale + 0.5) << 18) | (exponent << 27)) >>> 0;
}
