declare module '*.wgsl' {
  const source: string;
  export default source;
}

declare module '*.as' {
  /** The compiled WebAssembly. */
  const hex: string;
  export default hex;
}
