import type { Buffer } from '../../rhi/buffers/buffer.js';
import type { Referent } from '../../rhi/handle-table.js';
import type { Image } from '../../rhi/images/image.js';
import type { Rhi } from '../../rhi/rhi.js';
import type { CommandStream } from '../../rhi/streams/command-stream.js';
import { fail } from '../../shared/errors.js';
import type { CompiledGraph } from '../execution/compiled-graph.js';
import type { ExecuteContext } from '../execution/execute-group.js';
import type { FrameRecord } from '../frame-runner.js';
import type { ScopeState } from '../graph/scope-state.js';
import { describeUses, findObserved } from './describe-uses.js';
import { forEachHandle } from './handle-words.js';
import type { CapturedScope, Manifest } from './manifest.js';
import { type Attached, ObjectTable } from './object-table.js';

function checkScopes(scopes: readonly ScopeState[]): void {
  const written = new Set<Referent>();
  for (const { id, callback, device, declaration, queries } of scopes) {
    const refuse = (problem: string): never => fail('unsupported', `scope "${id}" ${problem}`);
    if (callback) refuse('records with a callback on the main thread, whose calls are in no stream; use a record job');
    if (declaration.work === 'deviceCopy' || device !== 0) refuse('needs a second device, and a capture has one');
    for (const { pool, access } of queries) {
      if (access !== 'read') written.add(pool);
      if (access === 'write') continue;
      if (pool.type !== 'occlusion') refuse(`resolves the timestamps of "${pool.name}", which no replay can repeat`);
      if (!written.has(pool)) refuse(`resolves queries of "${pool.name}" that an earlier frame ran`);
    }
  }
}

/** Notes one frame, a context at a time as it is replayed. */
export class FrameCapture {
  private readonly table = new ObjectTable();
  private readonly scopes: CapturedScope[] = [];
  /** By the index of the declaration. */
  private readonly attachments = new Map<number, Manifest['attachments'][number]>();
  private observed: Set<number> | undefined;
  private attached: Attached = new Map();

  /** The runtime may move to another RHI before the frame comes. */
  constructor(private readonly runtime: { readonly rhi: Rhi }) {}

  add(graph: CompiledGraph, { step, commandListIndex }: ExecuteContext): void {
    if (commandListIndex === 0) this.beginScope(graph, step);
    const stream = graph.recorder.streams[step][commandListIndex];
    if (stream) this.scopes[step].lists.push(this.describeList(stream));
  }

  async finish({ graph, plan, groups }: FrameRecord): Promise<{ manifest: Manifest; data: Uint8Array[] }> {
    const { table, scopes } = this;
    groups.forEach(({ first, end }, group) => {
      for (const scope of scopes.slice(first, end)) scope.group = group;
    });
    const { vendor, architecture, device, description } = this.runtime.rhi.devices[0].info;
    const manifest: Manifest = {
      adapter: [vendor, architecture, device, description].filter(Boolean).join(', '),
      shaders: [...table.shaders.keys()],
      layouts: [...table.layouts.keys()].map(({ entries }) => [...entries]),
      objects: table.objects,
      attachments: [...this.attachments.values()],
      scopes,
      culled: plan.culled.map(({ scope, reason }) => ({ id: graph.scopes[scope].id, reason })),
    };
    return { manifest, data: await table.gather() };
  }

  private beginScope(graph: CompiledGraph, step: number): void {
    const { table } = this;
    const { id, itemCount, declaration, queries } = graph.scopes[step];
    const { declarations, resources } = graph.attachments;
    if (!this.observed) {
      checkScopes(graph.scopes);
      this.observed = findObserved(graph);
    }
    const attached = new Map<Referent, number>();
    for (const { attachment: index } of declaration.uses) {
      const resource = resources[index] as Image | Buffer;
      const { id, lifetime } = declarations[index];
      const slot = graph.plan.slotOf[index];
      const entry = this.attachments.get(index) ?? {
        id,
        lifetime,
        object: table.addAttachment(resource, id, this.observed.has(index)),
        slot: slot < 0 ? undefined : slot,
      };
      this.attachments.set(index, entry);
      attached.set(resource, entry.object);
    }
    this.attached = attached;
    this.scopes[step] = {
      id,
      group: 0,
      itemCount,
      uses: describeUses(declaration.uses, declarations),
      queries: queries
        .filter(({ pool }) => pool.type === 'occlusion')
        .map(({ pool, ...range }) => ({ object: table.indexOf(pool, attached), ...range })),
      lists: [],
    };
  }

  private describeList(stream: CommandStream): CapturedScope['lists'][number] {
    const { table, attached } = this;
    const { rhi } = this.runtime;
    // This also brings the main thread's view of the heap up to date.
    stream.verify();
    const words = stream.words.slice();
    const known = new Map<number, number>();
    forEachHandle(words, (at, kind) => {
      const handle = words[at];
      words[at] = known.get(handle) ?? table.indexOf(rhi.handles.get(handle, kind), attached);
      known.set(handle, words[at]);
    });
    return {
      commands: table.addData(new Uint8Array(words.buffer)),
      constants: table.addData(stream.constantBytes.slice()),
    };
  }
}
