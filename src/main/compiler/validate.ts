import { BufferUsage, ImageUsage } from '../../rhi/usage.js';
import { fail } from '../../shared/errors.js';
import { anyMarked, type Cells } from './cells.js';
import {
  type AttachmentDeclaration,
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

const MAX_COLOR_ATTACHMENTS = 8;
const MAX_SUBPASS_INPUTS = 8;

/** Checks what no single declaring call can see. Returns the warnings. */
export function validate(graph: GraphDeclaration, cells: Cells, asyncQueues: boolean): string[] {
  const warnings: string[] = [];
  const isUsed = new Uint8Array(graph.attachments.length);
  const isWritten = new Uint8Array(cells.count);
  const isRenderedTo = new Uint8Array(cells.count);

  graph.scopes.forEach((scope, index) => {
    const queueClass = asyncQueues ? scope.queueClass : 'graphics';
    checkTargets(graph, scope, queueClass);
    // A scope's uses of one cell are all reads or one write, so they cannot depend on each other.
    for (let at = 0; at < scope.uses.length; at++) {
      const use = scope.uses[at];
      const touched = cells.ofUse[index][at];
      const attachment = graph.attachments[use.attachment];
      const { id, sharedQueues } = attachment;
      isUsed[use.attachment] = 1;
      checkImport(graph, scope, use);
      if (sharedQueues && !sharedQueues.includes(queueClass)) {
        warnings.push(
          `scope "${scope.id}" uses "${id}" on the ${queueClass} queue, which is not among its sharedQueues`,
        );
      }
      if (writes(use)) {
        for (const cell of touched) {
          isWritten[cell] = 1;
          isRenderedTo[cell] = isTarget(use) ? 1 : 0;
        }
      } else if (use.usage === 'subpassInput' && !anyMarked(touched, isRenderedTo)) {
        fail(
          'invalid-operation',
          `scope "${scope.id}" has "${id}" as a subpass input, but no earlier scope renders to it; use useShaderAttachment`,
        );
      } else if (startsEmpty(attachment) && !anyMarked(touched, isWritten)) refuseEmptyRead(graph, scope, use);
    }
  });

  graph.attachments.forEach(({ id, lifetime }, index) => {
    // A history's two attachments lie side by side, and a frame may use either alone.
    const isIdle = !isUsed[index] && lifetime !== 'previous' && !(lifetime === 'history' && isUsed[index + 1]);
    if (isIdle) warnings.push(`no scope uses the attachment "${id}"`);
  });
  return warnings;
}

function refuseEmptyRead(graph: GraphDeclaration, scope: ScopeDeclaration, use: UseDeclaration): never {
  const attachment = graph.attachments[use.attachment];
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
  const first = scope.uses.find(isDrawnTo);
  let depthStencil: UseDeclaration | undefined;
  let colors = 0;
  let inputs = 0;
  for (const use of scope.uses) {
    if (!isTarget(use) && use.usage !== 'subpassInput') continue;
    const { id, shape } = attachments[use.attachment];
    if (!first) refuse(scope, `has the subpass input "${id}" but no render target`);
    if (queueClass !== 'graphics')
      refuse(scope, `renders to "${id}" on the ${queueClass} queue; only the graphics queue draws`);
    const model = attachments[first.attachment];
    if (
      mipSize(shape.width, use.firstMip) !== mipSize(model.shape.width, first.firstMip) ||
      mipSize(shape.height, use.firstMip) !== mipSize(model.shape.height, first.firstMip) ||
      (isDrawnTo(use) && shape.sampleCount !== model.shape.sampleCount)
    ) {
      refuse(
        scope,
        `has attachments that do not match: ${describe(model, first)}, but ${describe(attachments[use.attachment], use)}`,
      );
    }
    if (use.usage === 'color') colors++;
    if (use.usage === 'subpassInput') inputs++;
    if (use.usage !== 'depthStencil') continue;
    depthStencil ??= use;
    const { attachment, firstMip, first: layer } = depthStencil;
    if (use.attachment !== attachment || use.firstMip !== firstMip || use.first !== layer) {
      refuse(scope, `has two depth-stencil attachments, "${attachments[attachment].id}" and "${id}"; a pass has one`);
    }
  }
  if (colors > MAX_COLOR_ATTACHMENTS || inputs > MAX_SUBPASS_INPUTS) {
    fail(
      'limit-exceeded',
      `scope "${scope.id}" has ${colors} colour attachments and ${inputs} subpass inputs; the limit is 8 of each`,
    );
  }
}

function describe({ id, shape }: AttachmentDeclaration, { firstMip }: UseDeclaration): string {
  return `"${id}" is ${mipSize(shape.width, firstMip)}×${mipSize(shape.height, firstMip)} with ${shape.sampleCount} samples`;
}

function refuse({ id }: ScopeDeclaration, problem: string): never {
  fail('invalid-argument', `scope "${id}" ${problem}`);
}
