import { Owned } from '../shared/disposable.js';
import { fail } from '../shared/errors.js';
import type { OptionNames } from '../shared/options.js';
import { checkInteger } from './checks.js';
import type { Device } from './device.js';
import type { Resource } from './resource.js';
import type { Rhi } from './rhi.js';

/** What every pool of resources takes. */
export interface PoolOptions {
  /** What errors call it. */
  name?: string;
  /** The most that the pool's resources may take on each device. Default 0: no limit. */
  budgetInBytes?: number;
  /** Bit i selects device i. Default: all. */
  deviceMask?: number;
}

export const POOL_NAMES: OptionNames<PoolOptions> = { name: 0, budgetInBytes: 0, deviceMask: 0 };

/** A pool's figures, for each of its devices. */
export interface MemoryUsage {
  /** 0 is no limit. */
  budgetInBytes: number;
  /** What the resources asked for. */
  usedBytes: number;
  /** The same with padding. The budget limits this. */
  reservedBytes: number;
  /** The share of `reservedBytes` that is padding. WebGPU does not reveal the driver's own waste. */
  fragmentation: number;
}

/** What all pools have: a budget, a choice of devices, and their resources. Main thread only. */
export abstract class ResourcePool<Member extends Resource = Resource> extends Owned {
  readonly name: string;
  /** Bit i is set if it is on device i. */
  readonly deviceMask: number;
  /** @internal */
  reservedBytes = 0;
  /** @internal */
  protected budget: number;
  private isAlive = true;
  private readonly members = new Set<Member>();

  /** @internal */
  constructor(
    readonly rhi: Rhi,
    options: PoolOptions,
    defaultName: string,
  ) {
    super();
    this.name = options.name ?? defaultName;
    this.budget = checkInteger(`the budget of pool "${this.name}"`, options.budgetInBytes ?? 0, 0);
    this.deviceMask = (options.deviceMask ?? -1) & rhi.allDevices;
    rhi.devicesOf(options.deviceMask ?? -1);
  }

  get isDisposed(): boolean {
    return !this.isAlive;
  }

  /** The live resources, oldest first. */
  get resources(): ReadonlySet<Member> {
    return this.members;
  }

  get memoryUsage(): MemoryUsage {
    const { budget, reservedBytes } = this;
    let usedBytes = 0;
    for (const member of this.members) usedBytes += member.byteSize;
    const fragmentation = reservedBytes && 1 - usedBytes / reservedBytes;
    return { budgetInBytes: budget, usedBytes, reservedBytes, fragmentation };
  }

  /** Disposes of every resource too. Refused while one of them is attached to a frame. */
  dispose(): void {
    for (const member of this.members) member.checkDetached();
    for (const member of this.members) member.dispose();
    this.isAlive = false;
    this.rhi.owned.delete(this);
  }

  /** @internal */
  account(member: Member, bytes: number): void {
    this.reservedBytes += bytes;
    if (member.isDisposed) this.members.delete(member);
    else this.members.add(member);
  }

  /** Throws unless the pool can take `bytes` more. @internal */
  protected checkRoom(name: string, bytes: number): void {
    if (!this.budget || this.reservedBytes + bytes <= this.budget) return;
    fail(
      'out-of-memory',
      `"${name}" needs ${bytes} bytes, but pool "${this.name}" has ${this.budget - this.reservedBytes} of its ${this.budget} left; raise the budget or free something`,
    );
  }

  /** The devices of a new resource. @internal */
  protected devicesFor(name: string, deviceMask = -1): Device[] {
    if (this.isDisposed) fail('invalid-operation', `cannot create "${name}": pool "${this.name}" was disposed of`);
    if (!(deviceMask & this.deviceMask)) {
      fail('invalid-argument', `the device mask of "${name}" selects no device of pool "${this.name}"`);
    }
    return this.rhi.devicesOf(deviceMask & this.deviceMask);
  }
}
