import { DrawListWriter, rangeJob } from 'heddle/worker';

/** Lines the objects up in a grid of that many columns, which fills a square of side 8. */
export const arrange = rangeJob('arrange', ({ first, end }, { objects, columns, z = 0 }) => {
  for (let index = first; index < end; index++) {
    const place = (cell) => ((cell + 0.5) * 8) / columns - 4;
    objects.positions.set([place(index % columns), place(Math.floor(index / columns)), z], 3 * index);
    objects.changed[index] = 1;
  }
});

export const addPackets = rangeJob('add-packets', (range, { sink, packets, depths }, { arena }) => {
  const writer = new DrawListWriter(arena, sink, range);
  for (let item = range.first; item < range.end; item++)
    writer.addDrawPacket(packets[item % packets.length], depths[item], item);
});
