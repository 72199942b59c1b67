export { prefabBuilder as default } from './engine/prefabs/prefab-builder-node.js';
