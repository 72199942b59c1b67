import { serveJobs } from './builtin/serve-jobs.js';
import { moveSwarm } from './demos/jobs/move-swarm.js';

serveJobs(moveSwarm);
