export { captureFrame } from './inspector/capture-frame.js';
export { type Inspector, type InspectorOptions, openInspector } from './inspector/open-inspector.js';
export { type ReplayOptions, replayCapture } from './inspector/replay-capture.js';
export { startTrace, type Trace, type TraceOptions } from './inspector/start-trace.js';
export type { InspectorTarget } from './inspector/target.js';
export type { ChromeTrace, TraceEvent } from './main/trace/chrome-trace.js';
