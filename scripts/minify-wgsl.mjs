const isWord = (character) => /[\w"]/.test(character);
const isOperator = (character) => /[-+*/%&|^<>=!]/.test(character);

/** WGSL without its line comments and the spaces that separate nothing. Each line keeps its number, for errors. */
export function minifyWgsl(source) {
  return source.replace(/\/\/.*/g, '').replace(/[ \t]+/g, (spaces, at, text) => {
    const around = [text[at - 1] ?? '', text[at + spaces.length] ?? ''];
    return around.every(isWord) || around.every(isOperator) ? ' ' : '';
  });
}
