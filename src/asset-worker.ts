import { serveBuilders } from './assets/processor/serve-builders.js';

serveBuilders();
