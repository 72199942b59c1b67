import { serveJobs } from './builtin/serve-jobs.js';

serveJobs();
