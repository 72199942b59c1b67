import { serveJobs } from 'heddle/worker';
import * as jobs from './jobs.js';

serveJobs(jobs);
