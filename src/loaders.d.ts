declare module '*.wgsl' {
  const source: string;
  export default source;
}

declare module '*.as' {
  /** The compiled WebAssembly. */
  const base64: string;
  export default base64;
}
