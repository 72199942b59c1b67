import { serveJobs } from './builtin/serve-jobs.js';
import { moveSwarm } from './demos/jobs/move-swarm.js';
import * as stressJobs from './stress/jobs/stress-jobs.js';

serveJobs(stressJobs, moveSwarm);
