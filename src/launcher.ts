// For the pages that `heddle run` and `heddle export` make. It is not part of the package's interface.

export { runPage } from './engine/launcher/page.js';
