import { checkVersion } from '../shared/versions.js';
import type { AttachmentDump, FrameGraphDump } from './dump.js';

/** Lines as one quoted string. Graphviz gives meaning to backslashes and to entities even inside quotes. */
function label(...lines: (string | false | undefined)[]): string {
  const literal = (line: string): string =>
    line
      .replace(/[\\"]/g, '\\$&')
      .replace(/&/g, '&amp;')
      .replace(/\p{Cc}/gu, ' ');
  return `"${lines.flatMap((line) => (line ? [literal(line)] : [])).join('\\n')}"`;
}

function describe({ image, buffer }: AttachmentDump): string {
  if (!image) return `${buffer?.size} bytes`;
  return `${image.width}×${image.height} ${image.format}${image.sampleCount > 1 ? ` ${image.sampleCount}×` : ''}`;
}

/** A dump in Graphviz's DOT language: scopes are boxes, clustered by group, and attachments are ellipses. Any thread. */
export function formatGraphviz(dump: FrameGraphDump): string {
  checkVersion('the frame graph dump', dump?.version, 1);
  const { scopes, attachments, groups } = dump;
  // Nodes are numbered, so that ids appear only inside labels.
  const scopeNodes = new Map(scopes.map(({ id }, index) => [id, `s${index}`]));
  const attachmentNodes = new Map(attachments.map(({ id }, index) => [id, `a${index}`]));
  const lines = ['rankdir=LR'];

  for (const attachment of attachments) {
    const { id, lifetime, slot } = attachment;
    const text = label(id, describe(attachment), slot === undefined ? lifetime : `${lifetime}, slot ${slot}`);
    lines.push(`${attachmentNodes.get(id)} [label=${text}]`);
  }
  for (const { id, culled, itemCount, pass, uses, after } of scopes) {
    const node = scopeNodes.get(id);
    const text = label(
      id,
      culled ? `culled: ${culled}` : `${itemCount} items`,
      pass !== id && pass && `in the pass of ${pass}`,
    );
    const faded = culled ? ' style=dashed color=gray fontcolor=gray' : '';
    lines.push(`${node} [shape=box label=${text}${faded}]`);
    for (const { attachment, usage, access } of uses) {
      const other = attachmentNodes.get(attachment);
      const edge = access === 'read' ? `${other} -> ${node}` : `${node} -> ${other}`;
      lines.push(`${edge} [label=${label(usage)}${access === 'readWrite' ? ' dir=both' : ''}${faded}]`);
    }
    for (const earlier of after) lines.push(`${scopeNodes.get(earlier)} -> ${node} [style=dotted]`);
  }
  groups.forEach(({ kind, lists, scopes: members }, index) => {
    const title = label(kind === 'split' ? `group ${index}, ${lists} lists` : `group ${index}`);
    lines.push(`subgraph cluster_${index} { label=${title}; ${members.map((id) => scopeNodes.get(id)).join('; ')} }`);
  });
  return `digraph frame {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}
