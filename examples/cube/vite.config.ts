import { defineConfig } from 'vite';

// Threads share memory only on a cross-origin isolated page. Without these headers the jobs run on the main thread.
const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

export default defineConfig({ server: { headers }, preview: { headers }, worker: { format: 'es' } });
