export { fetchRange as readRange, looksLikeFile as isFile } from './fetch-range.js';
