import { type DrawListSink, DrawListWriter, rangeJob } from 'heddle/worker';

/** Puts each spark, as x, y, z and age, on its arc from the fountain. */
export const moveSparks = rangeJob<{ sparks: Float32Array; time: number }>('move-sparks', (range, { sparks, time }) => {
  for (let spark = range.first; spark < range.end; spark++) {
    const age = (time / 2 + spark * 0.618034) % 1;
    const reach = 2 * age * (0.2 + ((spark * 0.754877) % 1));
    sparks[4 * spark] = reach * Math.cos(spark);
    sparks[4 * spark + 1] = 10 * age * (1 - age);
    sparks[4 * spark + 2] = reach * Math.sin(spark);
    sparks[4 * spark + 3] = age;
  }
});

interface AddData {
  sparks: Float32Array;
  packet: number;
  sink: DrawListSink;
  /** Depth is x × [0] + y × [1] + z × [2] + [3]. */
  depthPlane: number[];
}

/** Adds the sparks that are in front of the camera to its view, which sorts them and joins them into one draw. */
export const addSparks = rangeJob<AddData>('add-sparks', (range, { sparks, packet, sink, depthPlane }, { arena }) => {
  const writer = new DrawListWriter(arena, sink, range);
  const [x, y, z, offset] = depthPlane;
  for (let spark = range.first; spark < range.end; spark++) {
    const depth = x * sparks[4 * spark] + y * sparks[4 * spark + 1] + z * sparks[4 * spark + 2] + offset;
    if (depth > 0) writer.addDrawPacket(packet, depth, spark);
  }
});
