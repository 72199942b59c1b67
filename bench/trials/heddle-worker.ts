import { serveJobs } from 'heddle/worker';
import { moveSwarm } from '../../src/demos/jobs/move-swarm.js';
import { recordStress } from './drawstress.js';

serveJobs(moveSwarm, recordStress);
