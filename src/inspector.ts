export { type Inspector, type InspectorOptions, openInspector } from './inspector/open-inspector.js';
export { startTrace, type Trace, type TraceOptions } from './inspector/start-trace.js';
export type { ChromeTrace } from './main/trace/chrome-trace.js';
