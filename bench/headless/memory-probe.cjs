// Preloaded into the command. At every so many lines of progress it collects garbage and reports the memory in use.

if (require('node:worker_threads').isMainThread) {
  let lines = 0;
  for (const stream of [process.stdout, process.stderr]) {
    const write = stream.write.bind(stream);
    stream.write = (chunk, ...rest) => {
      if (typeof chunk === 'string' && chunk.startsWith('[') && ++lines % Number(process.env.PROBE_EVERY) === 0) {
        globalThis.gc();
        const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
        process.send({ heap: heapUsed, buffers: arrayBuffers, resident: rss });
      }
      return write(chunk, ...rest);
    };
  }
}
