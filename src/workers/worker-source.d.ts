/** The text of the default worker's bundle. The build provides it. */
declare module '#worker-source' {
  const source: string;
  export default source;
}
