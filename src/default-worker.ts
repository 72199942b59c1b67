export { type ErrorCode, HeddleError } from './shared/errors.js';
