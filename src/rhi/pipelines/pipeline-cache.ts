import { fail, type HeddleError, messageOf } from '../../shared/errors.js';
import { oneLine } from '../checks.js';
import { descriptorKey } from '../descriptor-key.js';
import type { Device } from '../device.js';
import type { BindGroupLayout } from './bind-group-layout.js';
import type { PipelineState } from './pipeline-descriptor.js';

type NativePipeline = GPURenderPipeline | GPUComputePipeline;

/** A place in the code that the compiler refused. A list of these is the `cause` of a `shader-error`. */
export interface ShaderDiagnostic {
  message: string;
  /** From 1. */
  line: number;
  column: number;
}

export interface PipelineRequest {
  name: string;
  code: string;
  layouts: readonly BindGroupLayout[];
  immediateSize: number;
  state: PipelineState;
}

/** One shader module, and the pipelines alive that were made from it. */
interface Program {
  module: GPUShaderModule;
  verdict: Promise<HeddleError | undefined>;
  compilations: Map<string, Compilation>;
}

/** One pipeline on one device, shared by all who asked for the same. */
export class Compilation {
  readonly done: Promise<void>;
  users = 0;
  private result: NativePipeline | undefined;
  private failure: unknown;
  private compileNow!: () => NativePipeline;

  constructor(
    device: Device,
    program: Program,
    request: PipelineRequest,
    readonly evict: () => void,
  ) {
    this.done = device.guard(this.compile(device, program, request));
    this.done.catch((error: unknown) => {
      this.failure = error;
    });
  }

  /** Compiles on the spot if it is needed before it is done. */
  get native(): NativePipeline {
    if (this.failure) throw this.failure;
    this.result ??= this.compileNow();
    return this.result;
  }

  private async compile(device: Device, { module, verdict }: Program, request: PipelineRequest): Promise<void> {
    const { name: label, state, layouts, immediateSize } = request;
    const { native } = device;
    let layoutVerdict: Promise<HeddleError | undefined> | undefined;
    try {
      let layout!: GPUPipelineLayout;
      layoutVerdict = device.errorsOf('its layouts are invalid', () => {
        const bindGroupLayouts = layouts.map((group) => group.nativeOn(device.index));
        layout = native.createPipelineLayout({ label, bindGroupLayouts, immediateSize });
      });
      let pending: Promise<NativePipeline>;
      if ('compute' in state) {
        const descriptor = { label, layout, compute: { ...state.compute, module } };
        this.compileNow = () => native.createComputePipeline(descriptor);
        pending = native.createComputePipelineAsync(descriptor);
      } else {
        const fragment = state.fragment && { ...state.fragment, module };
        const descriptor = { ...state, label, layout, vertex: { ...state.vertex, module }, fragment };
        this.compileNow = () => native.createRenderPipeline(descriptor);
        pending = native.createRenderPipelineAsync(descriptor);
      }
      const result = await pending;
      this.result ??= result;
    } catch (error) {
      if (await verdict) await failWithDiagnostics(label, module);
      fail('shader-error', `pipeline "${label}": ${oneLine(messageOf((await layoutVerdict) ?? error))}`);
    }
  }
}

async function failWithDiagnostics(name: string, module: GPUShaderModule): Promise<void> {
  const diagnostics = [...(await module.getCompilationInfo()).messages]
    .filter(({ type }) => type === 'error')
    .map(({ message, lineNum, linePos }): ShaderDiagnostic => ({ message, line: lineNum, column: linePos }));
  const [first] = diagnostics;
  if (!first) return;
  fail(
    'shader-error',
    `pipeline "${name}", line ${first.line}:${first.column}: ${oneLine(first.message)}`,
    diagnostics,
  );
}

/** Shares modules and compilations for as long as a pipeline uses them. */
export class PipelineCache {
  /** For each device, by code. */
  private readonly programs: Map<string, Program>[] = [];

  acquire(device: Device, request: PipelineRequest): Compilation {
    const { name, code, layouts, immediateSize, state } = request;
    this.programs[device.index] ??= new Map();
    const programs = this.programs[device.index];
    let program = programs.get(code);
    if (!program) {
      let module!: GPUShaderModule;
      const verdict = device.errorsOf(name, () => {
        module = device.native.createShaderModule({ label: name, code });
      });
      program = { module, verdict, compilations: new Map() };
      programs.set(code, program);
    }
    const { compilations } = program;
    const key = descriptorKey([layouts.map(({ id }) => id), immediateSize, state]);
    const evict = (): void => {
      compilations.delete(key);
      if (!compilations.size) programs.delete(code);
    };
    const compilation = compilations.get(key) ?? new Compilation(device, program, request, evict);
    compilations.set(key, compilation);
    compilation.users++;
    return compilation;
  }

  release(compilation: Compilation): void {
    if (--compilation.users === 0) compilation.evict();
  }
}
