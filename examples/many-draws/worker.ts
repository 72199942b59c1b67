import { serveJobs } from 'heddle/worker';
import * as tiles from './tiles.js';

serveJobs(tiles);
