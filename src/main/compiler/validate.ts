import { BufferUsage, ImageUsage } from '../../rhi/usage.js';
import { fail } from '../../shared/errors.js';
import type { Cells } from './cells.js';
import {
  deviceOf,
  type GraphDeclaration,
  isDrawnTo,
  isTarget,
  mipSize,
  type ScopeDeclaration,
  startsEmpty,
  type UseDeclaration,
  writes,
} from './declarations.js';
import { usageFlagsOf } from './usage-flags.js';

export const MAX_COLOR_ATTACHMENTS = 8;
export const MAX_SUBPASS_INPUTS = 8;

/** Checks what no single declaring call can see. Returns the warnings. */
export function validate(graph: GraphDeclaration, cells: Cells, asyncQueues: boolean): string[] {
  const warnings: string[] = [];
  const isUsed = new Uint8Array(graph.attachments.length);
  const lastWrite = new Array<UseDeclaration | undefined>(cells.count);

  graph.scopes.forEach((scope, index) => {
    const queueClass = asyncQueues ? scope.queueClass : 'graphics';
    checkTargets(graph, scope, queueClass);
    scope.uses.forEach((use, useIndex) => {
      const { id, sharedQueues } = graph.attachments[use.attachment];
      isUsed[use.attachment] = 1;
      checkImport(graph, scope, use);
      checkContents(graph, scope, use, cells.ofUse[index][useIndex], lastWrite);
      if (sharedQueues && !sharedQueues.includes(queueClass)) {
        warnings.push(
          `scope "${scope.id}" uses "${id}" on the ${queueClass} queue, which is not among its sharedQueues`,
        );
      }
    });
    scope.uses.forEach((use, useIndex) => {
      if (writes(use)) for (const cell of cells.ofUse[index][useIndex]) lastWrite[cell] = use;
    });
  });

  graph.attachments.forEach(({ id, lifetime }, index) => {
    // A history's two attachments lie side by side, and a frame may use either alone.
    const isIdle = !isUsed[index] && lifetime !== 'previous' && !(lifetime === 'history' && isUsed[index + 1]);
    if (isIdle) warnings.push(`no scope uses the attachment "${id}"`);
  });
  return warnings;
}

function checkContents(
  graph: GraphDeclaration,
  scope: ScopeDeclaration,
  use: UseDeclaration,
  cells: readonly number[],
  lastWrite: readonly (UseDeclaration | undefined)[],
): void {
  const attachment = graph.attachments[use.attachment];
  if (use.usage === 'subpassInput') {
    if (cells.some((cell) => lastWrite[cell] && isTarget(lastWrite[cell]))) return;
    fail(
      'invalid-operation',
      `scope "${scope.id}" has "${attachment.id}" as a subpass input, but no earlier scope renders to it; use useShaderAttachment`,
    );
  }
  if (writes(use) || !startsEmpty(attachment) || cells.some((cell) => lastWrite[cell])) return;
  const device = deviceOf(scope, use);
  const hasSeveralDevices = graph.scopes.some((other) => other.device !== device);
  const remedy = hasSeveralDevices
    ? ` on device ${device}; write it there, or add a copy between devices`
    : '; declare the scope that writes it first';
  fail('invalid-operation', `scope "${scope.id}" reads a part of "${attachment.id}" that nothing wrote${remedy}`);
}

function checkImport(graph: GraphDeclaration, scope: ScopeDeclaration, use: UseDeclaration): void {
  const { id, lifetime, shape, deviceMask } = graph.attachments[use.attachment];
  if (lifetime !== 'imported' && lifetime !== 'swapChain') return;
  const device = deviceOf(scope, use);
  if (!(deviceMask & (1 << device))) {
    fail('invalid-argument', `scope "${scope.id}" uses "${id}" on device ${device}, which is not in its deviceMask`);
  }
  const wanted = usageFlagsOf(use, shape);
  const allowed = wanted | (use.usage === 'shader' && shape.format ? ImageUsage.STORAGE_BINDING : 0);
  if (use.usage === 'copy' ? (shape.usage & wanted) === wanted : shape.usage & allowed) return;
  const names = Object.entries(shape.format ? ImageUsage : BufferUsage)
    .filter(([, flag]) => flag & wanted & ~shape.usage)
    .map(([name]) => name);
  fail(
    'invalid-argument',
    `scope "${scope.id}" uses "${id}" as a ${use.usage} attachment; create it with the usage ${names.join(' or ')}`,
  );
}

function checkTargets({ attachments }: GraphDeclaration, scope: ScopeDeclaration, queueClass: string): void {
  const refuse = (problem: string): never => fail('invalid-argument', `scope "${scope.id}" ${problem}`);
  const idOf = (use: UseDeclaration): string => attachments[use.attachment].id;
  const shapeOf = (use: UseDeclaration) => attachments[use.attachment].shape;
  const widthOf = (use: UseDeclaration): number => mipSize(shapeOf(use).width, use.firstMip);
  const heightOf = (use: UseDeclaration): number => mipSize(shapeOf(use).height, use.firstMip);
  const describe = (use: UseDeclaration): string =>
    `"${idOf(use)}" is ${widthOf(use)}×${heightOf(use)} with ${shapeOf(use).sampleCount} samples`;

  const first = scope.uses.find(isDrawnTo);
  let depthStencil: UseDeclaration | undefined;
  let colors = 0;
  let inputs = 0;
  for (const use of scope.uses) {
    if (!isTarget(use) && use.usage !== 'subpassInput') continue;
    if (!first) refuse(`has the subpass input "${idOf(use)}" but no render target`);
    else if (
      widthOf(use) !== widthOf(first) ||
      heightOf(use) !== heightOf(first) ||
      (isDrawnTo(use) && shapeOf(use).sampleCount !== shapeOf(first).sampleCount)
    ) {
      refuse(`has attachments that do not match: ${describe(first)}, but ${describe(use)}`);
    }
    if (use.usage === 'color') colors++;
    if (use.usage === 'subpassInput') inputs++;
    if (use.usage !== 'depthStencil') continue;
    depthStencil ??= use;
    const { attachment, firstMip, first: layer } = depthStencil;
    if (use.attachment !== attachment || use.firstMip !== firstMip || use.first !== layer) {
      refuse(`has two depth-stencil attachments, "${idOf(depthStencil)}" and "${idOf(use)}"; a pass has one`);
    }
  }
  if (colors > MAX_COLOR_ATTACHMENTS || inputs > MAX_SUBPASS_INPUTS) {
    fail(
      'limit-exceeded',
      `scope "${scope.id}" has ${colors} colour attachments and ${inputs} subpass inputs; the limit is 8 of each`,
    );
  }
  if (first && queueClass !== 'graphics') {
    refuse(`renders to "${idOf(first)}" on the ${queueClass} queue; only the graphics queue draws`);
  }
}
