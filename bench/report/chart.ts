import type { Result } from '../results.js';
import { figureOf, labelOf } from './labels.js';

const PANELS = {
  swarm: '50,000 moving objects',
  city: '20,000 still objects, each with its own geometry',
  crowd: '1,000 characters that blend two motions',
};
const [WIDTH, MARGIN, BAR_LEFT, BAR_WIDTH, LINE] = [820, 20, 250, 480, 20];
const KINDS = {
  heddle: { color: '#d9480f', legend: 'Heddle, plain API' },
  plain: { color: '#adb5bd', legend: 'Peer, plain' },
  tuned: { color: '#4c6ef5', legend: 'Peer, tuned' },
  baked: { color: '#a5d8ff', legend: 'Peer, merged or baked ahead of time' },
};
/** Bars are linear, so that lengths compare. Those longer than this many times the quickest plain peer's are cut. */
const REACH = 1.25;

const escaped = (words: string): string => words.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const text = (x: number, y: number, words: string, attributes = ''): string =>
  `<text x="${x}" y="${y}"${attributes}>${escaped(words)}</text>`;
const box = (x: number, y: number, width: number, fill: string): string =>
  `<rect x="${x}" y="${y - 11}" width="${width}" height="14" fill="${fill}"/>`;

/** The median frame times in Chromium, as an SVG file. Undefined if none of its scenes was run there. */
export function drawChart(results: readonly Result[], machine: string): string | undefined {
  const parts = [
    text(MARGIN, 30, 'CPU time of a frame in Chromium. Shorter is better.', ' font-size="16" font-weight="bold"'),
  ];
  for (const [index, { color, legend }] of Object.values(KINDS).entries()) {
    parts.push(box(MARGIN + 150 * index, 56, 14, color), text(MARGIN + 150 * index + 20, 56, legend));
  }
  const top = 60;
  let y = top;
  for (const [scene, title] of Object.entries(PANELS)) {
    const rows = results
      .filter((row) => row.scene === scene && row.host === 'chromium' && row.picture?.isSame !== false)
      .filter(({ form, contender, mode }) => form || (contender === 'heddle' && mode === 'plain'))
      .sort((a, b) => a.medianMs - b.medianMs);
    if (rows.length === 0) continue;
    const longest = rows[rows.length - 1].medianMs;
    const uncut = [rows.find(({ form }) => form === 'plain')?.medianMs ?? longest];
    for (const { form, medianMs } of rows) if (form !== 'plain') uncut.push(medianMs);
    const fullMs = Math.min(longest, REACH * Math.max(...uncut));
    y += 34;
    parts.push(text(MARGIN, y, `${scene}: ${title}`, ' font-weight="bold"'));
    for (const row of rows) {
      y += LINE;
      const width = Math.max(1, Math.round(BAR_WIDTH * Math.min(row.medianMs / fullMs, 1)));
      const weight = row.form ? '' : ' font-weight="bold"';
      parts.push(text(BAR_LEFT - 8, y, labelOf(row), ` text-anchor="end"${weight}`));
      parts.push(box(BAR_LEFT, y, width, KINDS[row.form ?? 'heddle'].color));
      if (row.medianMs > fullMs) parts.push(...[30, 22].map((back) => box(BAR_LEFT + width - back, y, 4, '#fff')));
      parts.push(text(BAR_LEFT + width + 6, y, `${figureOf(row.medianMs)} ms`, weight));
    }
  }
  if (y === top) return undefined;
  parts.push(
    text(MARGIN, y + 32, `Medians. A broken bar is longer than shown. ${machine}`, ' font-size="11" fill="#666"'),
  );
  const size = `width="${WIDTH}" height="${y + 48}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13" fill="#212529">`,
    '<title>Frame times of Heddle and its peers</title>',
    `<rect ${size} fill="#fff"/>`,
    ...parts,
    '</svg>\n',
  ].join('\n');
}
