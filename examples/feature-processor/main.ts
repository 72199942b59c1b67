// A fountain of sparks: jobs move them and add them to the views, and the transparent pass draws them back to front.
// npm run build && npx tsx examples/feature-processor/main.ts [out.png]
import { readFile, writeFile } from 'node:fs/promises';
import {
  createRenderer,
  type DrawPacket,
  encodePicture,
  type FeatureProcessor,
  type RenderFrame,
  type Scene,
  Shader,
  ShaderResourceGroup,
  type SimulationFrame,
  viewModule,
} from 'heddle';
import { addSparks, moveSparks } from './jobs.js';

const COUNT = 4000;
const shader = new Shader({
  name: 'sparks',
  source: await readFile(new URL('./sparks.wgsl', import.meta.url), 'utf8'),
  imports: [viewModule],
  drawList: 'transparent',
  renderStates: { blend: 'premultiplied', depthWrite: false },
});

class Sparks implements FeatureProcessor {
  private readonly srg = new ShaderResourceGroup('draw');
  private readonly sparks: Float32Array;
  private readonly packet: DrawPacket;

  constructor(private readonly scene: Scene) {
    this.sparks = scene.jobs.heap.allocate(Float32Array, 4 * COUNT);
    const items = [{ shader, topology: 'triangle-strip' as const }];
    this.packet = scene.drawPackets.create({ items, count: 4, srgs: [this.srg] }) as DrawPacket;
  }

  simulate({ time }: SimulationFrame): Promise<void> {
    return this.scene.jobs.parallelFor(moveSparks, COUNT, { sparks: this.sparks, time });
  }

  async render({ views, arena }: RenderFrame): Promise<void> {
    const { sparks, packet } = this;
    this.srg.set('sparks', sparks).compile();
    for (const view of views.filter(({ drawLists }) => drawLists.mask & packet.drawListMask)) {
      const depthPlane = [...view.forward, view.depthOf([0, 0, 0])];
      const data = { sparks, packet: packet.id, sink: view.drawLists.createSink(), depthPlane };
      await this.scene.jobs.parallelFor(addSparks, COUNT, data, { arena });
    }
  }

  deactivate(): void {
    this.packet.dispose();
    this.scene.jobs.heap.free(this.sparks);
  }
}

const worker = new URL('./worker.ts', import.meta.url);
const renderer = await createRenderer({ width: 256, height: 192, samples: 1, background: '#05060a', worker });
const scene = renderer.createScene();
scene.camera.position = [0, 2, 6];
scene.camera.target = [0, 1.2, 0];
scene.enableFeatureProcessor(Sparks);
const { triangles } = await renderer.render(scene, { time: 1 });

const path = process.argv[2] ?? 'sparks.png';
await writeFile(path, await encodePicture(await renderer.readPixels()));
console.log(`wrote ${path}, with ${triangles} triangles`);
await renderer.dispose();
