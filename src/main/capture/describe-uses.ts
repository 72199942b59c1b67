import {
  type AttachmentDeclaration,
  isDrawnTo,
  isTarget,
  MAIN_ASPECT,
  observes,
  STENCIL_ASPECT,
  startsEmpty,
} from '../compiler/declarations.js';
import type { CompiledGraph } from '../execution/compiled-graph.js';
import type { Use } from '../graph/use.js';
import type { CapturedScope } from './manifest.js';

const covers = (outer: Use, inner: Use): boolean =>
  outer.firstMip <= inner.firstMip &&
  outer.endMip >= inner.endMip &&
  outer.first <= inner.first &&
  outer.end >= inner.end;

/** The attachments whose contents from before the frame can show in it. */
export function findObserved({ scopes, attachments }: CompiledGraph): Set<number> {
  const observed = new Set<number>();
  const overwrites = attachments.declarations.map((): Use[] => []);
  for (const { declaration } of scopes) {
    for (const use of declaration.uses) {
      const { attachment } = use;
      if (!observes(use)) overwrites[attachment].push(use);
      else if (!startsEmpty(attachments.declarations[attachment])) {
        const hidden = overwrites[attachment].reduce(
          (bits, earlier) => (covers(earlier, use) ? bits | earlier.aspects : bits),
          0,
        );
        if (use.aspects & ~hidden) observed.add(attachment);
      }
    }
  }
  return observed;
}

/** Options that declare these uses again. The two aspects of a depth-stencil use become a use each. */
export function describeUses(
  uses: readonly Use[],
  attachments: readonly AttachmentDeclaration[],
): CapturedScope['uses'] {
  return uses.map((use) => {
    const { id, shape } = attachments[use.attachment];
    const { usage, access, first, end, firstMip, endMip, aspects, loadOp, storeOp, clear } = use;
    const options: CapturedScope['uses'][number]['options'] = { access };
    if (shape.format) {
      const aspect = aspects === shape.aspects ? 'all' : aspects === MAIN_ASPECT ? 'depth-only' : 'stencil-only';
      const layers = shape.dimension === '3d' ? {} : { baseArrayLayer: first, arrayLayerCount: end - first };
      options.view = {
        format: use.viewFormat,
        aspect,
        baseMipLevel: firstMip,
        mipLevelCount: endMip - firstMip,
        ...layers,
      };
      if (shape.dimension === '3d' && isTarget(use)) options.depthSlice = first;
    } else options.range = { offset: first, size: end - first };

    if (usage === 'resolve') options.source = attachments[uses[use.source].attachment].id;
    else if (!isDrawnTo(use)) options.overwrites = loadOp !== 'load';
    else if (aspects === STENCIL_ASPECT)
      Object.assign(options, { stencilLoadOp: loadOp, stencilStoreOp: storeOp, stencilClear: clear });
    else Object.assign(options, { loadOp, storeOp, clear });
    return { attachment: id, usage, options };
  });
}
