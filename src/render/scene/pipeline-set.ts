import type { Image } from '../../rhi/images/image.js';
import type { SwapChain } from '../../rhi/swap-chain.js';
import { fail } from '../../shared/errors.js';
import { View } from '../drawing/view.js';
import type { RenderFrame } from '../frame.js';
import { RenderPipeline } from '../passes/render-pipeline.js';
import { Texture } from '../textures/texture.js';
import type { TextureMirror, TextureSystem } from '../textures/texture-system.js';
import { aimView } from './aim-view.js';
import type { Vector3 } from './box.js';
import { Camera } from './camera.js';
import type { Scene } from './scene.js';

/** What a render pipeline looks through, and what it draws to. */
export interface PipelineTargets {
  /** For the pipeline's main view. Default: the scene's. */
  camera?: Camera;
  /** For its other views, by view tag. */
  cameras?: Readonly<Record<string, Camera>>;
  /** A texture made without pixels, which materials can show, or an image. Default: the renderer's picture. */
  output?: Texture | Image;
}

interface Entry extends PipelineTargets {
  readonly pipeline: RenderPipeline;
  mirror?: { texture: TextureMirror; system: TextureSystem };
}

/** A pipeline with its cameras as they were when the frame started. */
export interface Shot {
  readonly entry: Entry;
  readonly cameras: readonly [tag: string, original: Camera, copy: Camera][];
}

const pipelinesInScenes = new WeakSet<RenderPipeline>();

/** A scene's render pipelines, and what each looks through and draws to. Main thread only. */
export class PipelineSet {
  entries: readonly Entry[] = [];
  /** Where the camera of the default pipeline was in the last frame. */
  levelOrigin: Vector3 = [0, 0, 0];

  constructor(private readonly scene: Scene) {}

  add(pipeline: RenderPipeline, targets: PipelineTargets): void {
    if (!(pipeline instanceof RenderPipeline)) fail('invalid-argument', 'addRenderPipeline takes a RenderPipeline');
    const { name } = pipeline;
    if (pipelinesInScenes.has(pipeline)) fail('invalid-operation', `pipeline "${name}" is already in a scene`);
    if (this.entries.some((entry) => entry.pipeline.name === name)) {
      fail('invalid-argument', `the scene already has a pipeline "${name}"; give the new one another name`);
    }
    pipelinesInScenes.add(pipeline);
    this.entries = [...this.entries, { ...targets, pipeline }];
  }

  remove(pipeline: RenderPipeline): void {
    const entry = this.entries.find((entry) => entry.pipeline === pipeline);
    if (!entry) fail('not-found', `pipeline "${pipeline?.name}" is not in this scene`);
    pipelinesInScenes.delete(pipeline);
    this.entries = this.entries.filter((other) => other !== entry);
    this.scene.store.gate.whenEditable(() => entry.mirror?.system.release(entry.mirror.texture));
  }

  /** Those that draw to textures come first, since the others may show them. */
  shots(sceneCamera: Camera): Shot[] {
    const ordered = this.entries.length > 1 ? this.entries.toSorted((a, b) => +!a.output - +!b.output) : this.entries;
    return ordered.map((entry) => {
      const cameras = Object.entries({ ...entry.cameras, [entry.pipeline.mainViewTag]: entry.camera ?? sceneCamera });
      return { entry, cameras: cameras.map(([tag, camera]) => [tag, camera, new Camera(camera)]) };
    });
  }

  /** Aims the views and updates the passes. */
  update(frame: RenderFrame, shots: readonly Shot[], screen: SwapChain): void {
    const outputs = shots.map(({ entry }) => this.outputOf(entry, frame) ?? screen);
    for (const [index, { entry, cameras }] of shots.entries()) {
      const { width, height } = outputs[index];
      const { views, name, mainViewTag } = entry.pipeline;
      for (const [tag, original, camera] of cameras) {
        if (!camera.position && !camera.object) {
          camera.frame(this.scene.measure(), width / height);
          if (!original.position && camera.position) Object.assign(original, camera);
        }
        if (!(views.get(tag) instanceof View)) views.set(tag, new View(`${name} ${tag}`));
        const view = views.get(tag) as View;
        aimView(view, camera, this.scene, width, height);
        if (entry === this.entries[0] && tag === mainViewTag) this.levelOrigin = view.position;
      }
    }
    for (const [index, { entry }] of shots.entries()) entry.pipeline.update(frame, outputs[index]);
  }

  private outputOf(entry: Entry, { shaders }: RenderFrame): Image | undefined {
    const { output, pipeline } = entry;
    if (!(output instanceof Texture)) return output;
    const system = shaders.textures;
    if (entry.mirror?.system !== system) entry.mirror = { texture: system.acquire(output), system };
    void system.update();
    return (
      entry.mirror.texture.image ??
      fail('invalid-argument', `the output of pipeline "${pipeline.name}" must be a texture made without pixels`)
    );
  }
}
